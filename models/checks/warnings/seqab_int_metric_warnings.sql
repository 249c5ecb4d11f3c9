{{ config(materialized=seqab.cte_or_table()) }}

-- Metrics whose results rest on little or no data, or on one unit.
{% set sides = ref('seqab_stg_sides') %}
{% set activation_steps = ref('seqab_int_activation_steps')
    if seqab.features(ref('seqab_int_features')).has_activation %}
{% set row_counts = ref('seqab_int_row_counts') %}
{% set timelines = ref('seqab_int_timelines') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set result_keys = ref('seqab_int_result_keys') %}
{% set key_moves = ref('seqab_int_key_moves') %}
{% set moments = ref('seqab_moments') %}
{% set dominant_units = ref('seqab_int_dominant_units') %}

with analyses as (
    select * from {{ analyses }}
),

moments as (
    select *, look_at = max(look_at) over (partition by experiment_id, metric_id) as is_latest
    from {{ moments }}
    where segment = 'all'
),

named_events as (
    select distinct reader_id as metric_id, event_name, unfiltered_name, source, label
    from {{ seqab.needed_sides('analyses', sides, activation_steps) }} as sides
),

event_counts as (
    select name as event_name, status from {{ row_counts }}
    where input = 'events' and name is not null
),

occurred as (
    select distinct event_name from event_counts
    where status not in ('earlier', 'stray')
),

unseen as (
    select named_events.*, unfiltered.event_name is not null as is_filtered_out
    from named_events
    left join occurred as unfiltered on named_events.unfiltered_name = unfiltered.event_name
    where named_events.event_name not in (select occurred.event_name from occurred)
),

explained as (
    select
        metric_id,
        case when is_filtered_out then 'filter_matches_nothing' else 'event_never_occurs' end as error_code,
        case
            when is_filtered_out
                then {{ seqab.sentence(
                    'Metric "{metric_id}" reads the {label}, and there is none since the first exposure. Check the
                    filter: text must match exactly, letter case included.') }}
            when source is null
                then {{ seqab.sentence(
                    'Metric "{metric_id}" reads the event "{unfiltered_name}", which has not occurred since the first
                    exposure. Names must match exactly, letter case and leading zeros included.') }}
            else {{ seqab.sentence(
                'Metric "{metric_id}" reads the source "{source}", which has no row since the first exposure.
                Check its from and event_at in seqab_sources.') }}
        end as words
    from unseen
),

seen_events as (
    select event_name from event_counts
    where status in {{ seqab.timed_statuses() }}
),

counted as (
    select moments.*, analyses.route, analyses.event_name
    from moments
    inner join analyses on {{ seqab.same('moments', 'analyses', 'experiment_id, metric_id') }}
    where moments.is_latest and moments.units > 0
)

select {{ seqab.problem(none, '{words}', metric_id='metric_id', rows='0') }}
from explained

union all

select {{ seqab.problem('no_matching_events',
    'None of the {max(units)} units of experiment "{experiment_id}" has an event that counts. Check that
    unit_id means the same in seqab_exposures and in seqab_events or the sources.', 'experiment_id', rows='max(units)') }}
from (
    select experiment_id, metric_id, cast(sum(units) as bigint) as units
    from counted
    where route = 'events' and event_name in (select seen_events.event_name from seen_events)
    group by experiment_id, metric_id
) as totals
where
    -- Only an experiment with a timeline has its moves computed.
    experiment_id in (select timelines.experiment_id from {{ timelines }} as timelines)
    -- At its first event a unit gives up the value that it entered with.
    and experiment_id not in (
        select result_keys.experiment_id
        from {{ key_moves }} as moves
        inner join {{ result_keys }} as result_keys on moves.result_key = result_keys.result_key
        where moves.units < 0 or moves.event_units > 0
    )
group by experiment_id

union all

select {{ seqab.problem('few_nonzero_units',
    'Experiment "{experiment_id}", arm "{arm}" has only {nonzero_units} units with a value other than 0 for metric
    "{metric_id}". Intervals are unreliable under 10: wait for more.',
    'experiment_id', 'metric_id', rows='nonzero_units') }}
from counted
where nonzero_units < 10

union all

{% set value = "', with the value ' || %s || ','" % seqab.rounded('dominant_value') %}
select {{ seqab.problem('dominant_unit',
    'In experiment "{experiment_id}", one unit of arm "{arm}"{' ~ value ~ '} supplies
    {cast(floor(100 * dominant_share) as integer)}% of the variance of metric "{metric_id}", and can decide its result
    alone. Leave it out if it is a bot or a mistake. Otherwise give the metric a cap or cap_percentile, or for a low
    value a floor.', 'experiment_id', 'metric_id') }}
from {{ dominant_units }}

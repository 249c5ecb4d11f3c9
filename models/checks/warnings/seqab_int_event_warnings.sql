{{ config(materialized=seqab.cte_or_table()) }}

-- Events that are perhaps not read as they were meant.
{% set sides = ref('seqab_stg_sides') %}
{% set activation_steps = ref('seqab_int_activation_steps')
    if seqab.features(ref('seqab_int_features')).has_activation %}
{% set row_counts = ref('seqab_int_row_counts') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set moments = ref('seqab_moments') %}

with analyses as (
    select * from {{ analyses }}
    where route = 'events'
),

events as (
    select
        {% for column in ['row_count', 'midnight_rows', 'dated_rows', 'zero_rows'] %}
            cast(sum({{ column }}) as bigint) as {{ column }},
        {% endfor %}
        name,
        label
    from {{ row_counts }}
    where input = 'events' and status in {{ seqab.timed_statuses() }}
    group by name, label
),

undeclared as (
    select * from events
    where name in (
        select sides.unfiltered_name from {{ seqab.needed_sides('analyses', sides, activation_steps) }} as sides
        where sides.event_precision is null
    )
),

conversions as (
    select analyses.metric_id, analyses.event_name, min(moments.mean) = 1 as everyone_converts
    from analyses
    inner join {{ seqab.latest_moments(moments, analyses) }} as moments
        on {{ seqab.same('analyses', 'moments', 'experiment_id, metric_id') }}
    where analyses.aggregation = 'conversion' and analyses.denominator_event_name is null
    group by analyses.metric_id, analyses.event_name
    {% if activation_steps %}
        union all
        select metric_id, event_name, false as everyone_converts from {{ activation_steps }}
        where funnel_level = 0 and experiment_id in (select analyses.experiment_id from analyses)
    {% endif %}
)

select {{ seqab.problem('times_read_as_days',
    'All {row_count} {label} are at midnight UTC, so they are read as days: an event on the day of
    exposure counts as coming after it. To confirm or overrule that, set event_precision to day or exact in
    seqab_metrics.', rows='row_count') }}
from undeclared
where name in ({{ seqab.names_guessed_as_days(row_counts) }})

union all

select {{ seqab.problem('times_on_midnight',
    '{midnight_rows} of the {row_count} {label} are at midnight UTC. They are read as exact times, so
    one on the day of exposure counts as coming before it. Set event_precision in seqab_metrics: day if they only
    carry a day, or else exact.', rows='midnight_rows') }}
from undeclared
where row_count >= 100 and midnight_rows < row_count and 2 * (midnight_rows - dated_rows) > row_count

union all

select distinct {{ seqab.problem('zeros_convert',
    'Metric "{conversions.metric_id}" counts any event named "{events.name}" as a conversion, and {events.zero_rows}
    of the {events.row_count} have the value 0 or false. If those mean that the unit did not convert, leave them out
    of seqab_events.', metric_id='conversions.metric_id', rows='events.zero_rows') }}
from conversions
inner join events on conversions.event_name = events.name
where
    (events.zero_rows > 0 and conversions.everyone_converts)
    -- Events that are all 0 use it for "no value".
    or (10 * events.zero_rows > events.row_count and events.zero_rows < events.row_count)

{{ config(materialized='ephemeral') }}

-- Inputs with so many unreadable cells that a result from the rest would mislead.
{% set metrics = ref('seqab_stg_metrics') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set event_ranges = ref('seqab_int_event_ranges') %}
{% set exposure_ranges = ref('seqab_int_exposure_ranges') %}
{% set row_counts = ref('seqab_int_row_counts') %}

with counts as (
    select
        input,
        name,
        {% for column, condition in {
            'bad_times': "status = 'unreadable'",
            'bad_values': "status = 'non_finite'",
            'read_rows': "status <> 'earlier'",
            'scanned_rows': seqab.is_scanned_now(),
        }.items() %}
            sum(case when {{ condition }} then row_count else 0 end) as {{ column }},
        {% endfor %}
        min(example) filter (where status = 'unreadable') as bad_time,
        min(example) filter (where status = 'non_finite') as bad_value
    from {{ row_counts }}
    group by input, name
),

-- A row with no readable time could be from any day, so those count against the rows of every day.
shares as (
    select
        *,
        {{ seqab.as_double('bad_times') }} / greatest(read_rows, scanned_rows) as time_share,
        {{ seqab.as_double('bad_values') }} / greatest(read_rows, 1) as value_share
    from counts
),

needs as (
    select named.experiment_id, named.metric_id, named.name, bool_or(named.reads_values) as reads_values
    from {{ seqab.events_read(requested, metrics) }} as named
    -- An analysis with no range reads no events.
    inner join {{ event_ranges }} as ranges
        on {{ seqab.same('named', 'ranges', 'experiment_id, metric_id') }}
    group by named.experiment_id, named.metric_id, named.name
),

events as (
    select
        needs.*,
        names.label,
        coalesce(names.value_column, 'event_value') as value_column,
        shares.bad_time,
        case when needs.reads_values then shares.bad_value end as bad_value,
        cast(shares.bad_times + case when needs.reads_values then shares.bad_values else 0 end as bigint) as bad_rows,
        shares.time_share + case when needs.reads_values then shares.value_share else 0 end as bad_share
    from needs
    inner join shares on needs.name = shares.name and shares.input = 'events'
    inner join {{ seqab.event_names(metrics) }} as names on needs.name = names.name
)

{% set then_rebuild = seqab.full_refresh_hint() %}

select {{ seqab.problem('unreadable_exposures',
    '{cast(bad_times as bigint)} exposures of experiment "{name}" have an exposed_at that cannot be read, such as
    "{bad_time}". ' ~ seqab.time_hint() ~ then_rebuild, 'name', rows='bad_times', scope='experiment') }}
from shares
where
    input = 'exposures'
    and {{ seqab.is_too_unreadable('bad_times', 'time_share') }}
    and name in (select ranges.experiment_id from {{ exposure_ranges }} as ranges)

union all

{% set causes %}
    concat_ws(
        ' ',
        'One has the event_at "' || bad_time || '". ' || {{ seqab.literal(seqab.time_hint()) }},
        'One has the ' || value_column || ' "' || bad_value || '". ' || {{ seqab.literal(seqab.number_hint()) }}
    )
{% endset %}
select {{ seqab.problem('unreadable_events',
    'Experiment "{experiment_id}", metric "{metric_id}" needs the {label}, and {bad_rows} of them
    cannot be read. {' ~ causes ~ '}' ~ then_rebuild, 'experiment_id', 'metric_id', rows='bad_rows', scope='analysis') }}
from events
where {{ seqab.is_too_unreadable('bad_rows', 'bad_share') }}

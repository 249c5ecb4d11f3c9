{{ config(materialized='ephemeral') }}

-- Inputs with so many unreadable cells that a result from the rest would mislead.
{% set sides = ref('seqab_stg_sides') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set ranges = ref('seqab_int_ranges') %}
{% set row_counts = ref('seqab_int_row_counts') %}
{% set activation_steps = ref('seqab_int_activation_steps')
    if seqab.features(ref('seqab_int_features')).has_activation %}

with counts as (
    select
        input,
        name,
        label,
        value_column,
        sum(case when status = 'unreadable' then row_count else 0 end) as bad_times,
        sum(case when status = 'non_finite' then row_count else 0 end) as bad_values,
        sum(case when status <> 'earlier' then row_count else 0 end) as read_rows,
        sum(case when is_scanned then row_count else 0 end) as scanned_rows,
        min(case when status = 'unreadable' then example end) as bad_time,
        min(case when status = 'non_finite' then example end) as bad_value
    from {{ row_counts }}
    group by input, name, label, value_column
),

-- A row with no readable time could be from any day, so those count against the rows of every day.
shares as (
    select
        *,
        {{ seqab.as_double('bad_times') }} / {{ seqab.greatest('read_rows', 'scanned_rows') }} as time_share,
        {{ seqab.as_double('bad_values') }} / nullif(read_rows, 0) as value_share
    from counts
    where bad_times + bad_values > 0
),

needs as (
    select
        ranges.experiment_id,
        ranges.metric_id,
        ranges.after_a_fix,
        sides.event_name,
        max(case when sides.reads_values then 1 else 0 end) as reads_values
    from {{ ranges }} as ranges
    inner join {{ seqab.needed_sides(requested, sides, activation_steps) }} as sides
        on {{ seqab.same('ranges', 'sides', 'experiment_id, metric_id') }}
    group by ranges.experiment_id, ranges.metric_id, ranges.after_a_fix, sides.event_name
),

events as (
    select
        needs.*,
        shares.label,
        ' One has the event_at "' || shares.bad_time || '". {{ seqab.time_hint() }}' as time_cause,
        case
            when needs.reads_values = 1
                then
                    ' One has the ' || shares.value_column || ' "' || shares.bad_value
                    || '". {{ seqab.number_hint() }}'
        end as value_cause,
        cast(shares.bad_times + needs.reads_values * shares.bad_values as bigint) as bad_rows,
        shares.time_share + needs.reads_values * shares.value_share as bad_share
    from needs
    inner join shares on needs.event_name = shares.name and shares.input = 'events'
)

select distinct {{ seqab.problem('unreadable_exposures',
    '{cast(bad_times as bigint)} exposures of experiment "{name}" have an exposed_at that cannot be read, such as
    "{bad_time}". ' ~ seqab.time_hint() ~ '{after_a_fix}', 'name', rows='bad_times', scope='experiment') }}
from shares
inner join {{ ranges }} as ranges on shares.name = ranges.experiment_id
where shares.input = 'exposures' and {{ seqab.is_too_unreadable('bad_times', 'time_share') }}

union all

select {{ seqab.problem('unreadable_events',
    'Experiment "{experiment_id}", metric "{metric_id}" needs the {label}, and {bad_rows} of them
    cannot be read.{time_cause}{value_cause}{after_a_fix}',
    'experiment_id', 'metric_id', rows='bad_rows', scope='analysis') }}
from events
where {{ seqab.is_too_unreadable('bad_rows', 'bad_share') }}

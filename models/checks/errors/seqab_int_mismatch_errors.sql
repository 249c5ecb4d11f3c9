{{ config(materialized='ephemeral') }}

-- Configuration that is well formed, but does not fit the data.
{% set events = seqab.input('events') %}
{% set sides = ref('seqab_stg_sides') %}
{% set experiments = ref('seqab_stg_experiments') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set arms = ref('seqab_int_arms') %}

with requested as (
    select * from {{ requested }}
),

controls as (
    select
        arms.experiment_id,
        experiments.control_arm,
        {{ seqab.join_texts('arms.arm', '", "') }} as arms_seen,
        count(case when arms.arm = experiments.control_arm then 1 end) > 0 as is_seen,
        count(case
            when {{ seqab.without_zeros('experiments.control_arm') }} = {{ seqab.without_zeros('arms.arm') }} then 1
        end) > 0 as lost_zeros
    from {{ arms }} as arms
    inner join {{ experiments }} as experiments on arms.experiment_id = experiments.experiment_id
    where arms.is_seen and arms.arm_count <= {{ seqab.setting('max_arms') }}
    group by arms.experiment_id, experiments.control_arm
)

select {{ seqab.problem('unknown_control_arm',
    'seqab_experiments row "{experiment_id}": control_arm "{control_arm}" is not among the arms seen.
    Use one of: "{substr(arms_seen, 1, 300)}".{case when lost_zeros then ' ~ seqab.lost_zeros_hint() ~ ' end}',
    'experiment_id', scope='experiment') }}
from controls
where not is_seen

union all

select {{ seqab.problem(none, 'Experiment "{experiment_id}" cannot measure "{metric_id}": {pair_error}',
    'experiment_id', 'metric_id', scope='analysis') }}
from (select *, pair_error_code as error_code from requested) as pairs
where route = 'events' and pair_error is not null

{% if events.columns and 'event_value' not in events.columns %}
    union all

    select {{ seqab.problem('no_event_value',
        'seqab_metrics row "{sides.metric_id}" has aggregation {min(sides.aggregation)}, but seqab_events has no column
        event_value. Add the column, or use count or conversion.',
        'requested.experiment_id', 'sides.metric_id', scope='analysis') }}
    from requested
    inner join {{ sides }} as sides on {{ seqab.same('requested', 'sides', 'metric_id, unit_type') }}
    where
        requested.route = 'events'
        and sides.reads_values and sides.event_name = sides.unfiltered_name and sides.source is null
    group by requested.experiment_id, sides.metric_id
{% endif %}

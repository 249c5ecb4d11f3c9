{{ config(materialized='ephemeral') }}

-- The events that activate a unit: those of its experiment's activation_metric, and of the funnel steps before it.
{% set experiments = ref('seqab_stg_experiments') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set sides = ref('seqab_stg_sides') %}

select
    experiments.experiment_id,
    metrics.funnel_depth,
    metrics.pair_error,
    -- From exposure to the last instant at which a unit can activate. NULL if that is the experiment's end.
    metrics.delay_us + metrics.window_us - 1 as activation_us,
    sides.*
from {{ experiments }} as experiments
inner join {{ metrics }} as metrics
    on
        experiments.activation_metric = metrics.metric_id
        and (experiments.source_type = metrics.unit_type or not metrics.has_unit_types)
inner join {{ sides }} as sides on {{ seqab.same('metrics', 'sides', 'metric_id, unit_type') }}
where not sides.is_denominator

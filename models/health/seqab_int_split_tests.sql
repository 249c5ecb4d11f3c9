{{ config(materialized='ephemeral') }}

-- Each look's own sample ratio test. An arm with no planned share stays outside it.
{% set arms = ref('seqab_int_arms') %}
{% set moments = ref('seqab_moments') %}

with counts as (
    select
        experiment_id,
        arm,
        look_at,
        -- Summaries have no exposures, so the metric with the most units stands in for them.
        max(coalesce(exposed_units, units)) as units,
        max(multi_arm_units) as multi_arm_units
    from {{ moments }}
    where segment = 'all'
    group by experiment_id, arm, look_at
),

looks as (
    select distinct experiment_id, look_at from counts
),

arms as (
    select
        arms.experiment_id,
        looks.look_at,
        arms.planned_share,
        counts.multi_arm_units,
        -- NULL, not 0, where an arm has summaries at other looks only.
        case when arms.is_seen then counts.units else coalesce(counts.units, 0) end as units
    from {{ arms }} as arms
    inner join looks on arms.experiment_id = looks.experiment_id
    left join counts on {{ seqab.same('arms', 'counts', 'experiment_id, arm') }} and looks.look_at = counts.look_at
),

totals as (
    select
        *,
        sum(case when planned_share is not null then {{ seqab.as_double('units') }} end)
            over (partition by experiment_id, look_at) as planned_total
    from arms
)

select
    experiment_id,
    look_at,
    sum(units) as units,
    max(multi_arm_units) as multi_arm_units,
    case when count(planned_share) = count(units + planned_share) then {{ seqab.srm_p_value() }} end as p_value
from totals
group by experiment_id, look_at

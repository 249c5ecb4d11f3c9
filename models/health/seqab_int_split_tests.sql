{{ config(materialized='ephemeral') }}

-- Each look's own sample ratio test. An arm with no planned share stays outside it.
{% set arms = ref('seqab_int_arms') %}
{% set moments = ref('seqab_moments') %}
{% set has_strata = seqab.features(ref('seqab_int_features')).has_strata %}
{% set stratum_units = ref('seqab_stratum_units') if has_strata %}
{% set phase_shares = ref('seqab_int_phase_shares') if has_strata %}

with counts as (
    select
        experiment_id,
        arm,
        look_at,
        -- Summaries have no exposures, so the metric with the most units stands in for them.
        max(coalesce(exposed_units, units)) as units,
        max(activated_units) as activated_units,
        max(excluded_units) as excluded_units,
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
        arms.arm,
        looks.look_at,
        arms.planned_share,
        counts.activated_units,
        counts.excluded_units,
        counts.multi_arm_units,
        -- NULL, not 0, where an arm has summaries at other looks only.
        case when arms.is_seen then counts.units else coalesce(counts.units, 0) end as units
    from {{ arms }} as arms
    inner join looks on arms.experiment_id = looks.experiment_id
    left join counts on {{ seqab.same('arms', 'counts', 'experiment_id, arm') }} and looks.look_at = counts.look_at
),

tested as (
    select
        arms.experiment_id,
        arms.look_at,
        arms.activated_units,
        arms.excluded_units,
        arms.multi_arm_units,
        arms.units as exposed_units,
        {% if phase_shares %}
            coalesce(shares.units, arms.units) as units,
            case when stratified.experiment_id is null then arms.planned_share else shares.planned_share end
                as planned_share
        {% else %}
            arms.units,
            arms.planned_share
        {% endif %}
    from arms
    {% if phase_shares %}
        left join (select distinct experiment_id from {{ stratum_units }}) as stratified
            on arms.experiment_id = stratified.experiment_id
        left join {{ phase_shares }} as shares on {{ seqab.same('arms', 'shares', 'experiment_id, arm, look_at') }}
    {% endif %}
),

totals as (
    select
        *,
        sum(case when planned_share is not null then {{ seqab.as_double('units') }} end)
            over (partition by experiment_id, look_at) as planned_total
    from tested
)

select
    experiment_id,
    look_at,
    sum(exposed_units) as units,
    sum(activated_units) as activated_units,
    max(excluded_units) as excluded_units,
    max(multi_arm_units) as multi_arm_units,
    case when nullif(count(planned_share), 0) = count(units + planned_share) then {{ seqab.srm_p_value() }} end
        as p_value
from totals
group by experiment_id, look_at

-- The units of each treatment and its control at every look, in each phase, where their split is meant to be fixed.
{% set experiments = ref('seqab_stg_experiments') %}
{% set arms = ref('seqab_int_arms') %}
{% set moments = ref('seqab_moments') %}
{% set has_strata = seqab.features(ref('seqab_int_features')).has_strata %}
{% set phases = ref('seqab_int_phases') if has_strata %}
{% set stratum_units = ref('seqab_stratum_units') if has_strata %}

{% set key = 'experiment_id, segment, segment_value, look_at' %}

with counts as (
    select
        {{ key }},
        arm,
        1 as phase,
        {{ seqab.as_double('max(crossed_units)') }} as crossed_units,
        {{ seqab.as_double('max(arm_excluded_units)') }} as excluded_units,
        -- Only overall rows have exposures. Elsewhere the metric with the most units stands in for them.
        {{ seqab.as_double('max(coalesce(exposed_units, units))') }} as units
    from {{ moments }}
    {% if stratum_units %}
        where experiment_id not in (select stratum_units.experiment_id from {{ stratum_units }} as stratum_units)
    {% endif %}
    group by {{ key }}, arm
    {% if stratum_units %}
        union all
        select
            {{ key }},
            arm,
            phase,
            {{ seqab.as_double('sum(crossed_units)') }} as crossed_units,
            {{ seqab.as_double('sum(arm_excluded_units)') }} as excluded_units,
            {{ seqab.as_double('sum(exposed_units)') }} as units
        from {{ stratum_units }}
        group by {{ key }}, arm, phase
    {% endif %}
)

select
    treatments.*,
    controls.units as control_units,
    controls.crossed_units as control_crossed_units,
    controls.excluded_units as control_excluded_units,
    arms.arm_count - 1 as treatment_count,
    -- The phases share each check's level.
    {{ seqab.as_double('phases.phase_count' if phases else 1) }} as phase_count,
    -- With strata by day or hour, the split may change from one to the next.
    experiments.strata <> 'phase' as may_drift
from counts as treatments
inner join {{ experiments }} as experiments on treatments.experiment_id = experiments.experiment_id
inner join {{ arms }} as arms on {{ seqab.same('treatments', 'arms', 'experiment_id, arm') }}
inner join counts as controls
    on {{ seqab.same('treatments', 'controls', key ~ ', phase') }} and experiments.control_arm = controls.arm
{% if phases %}
    inner join {{ phases }} as phases on treatments.experiment_id = phases.experiment_id and phases.phase = 1
{% endif %}
where experiments.allocation = 'fixed' and treatments.arm <> experiments.control_arm

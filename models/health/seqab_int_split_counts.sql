-- The units of each treatment and its control at every look, where their split is meant to be fixed.
{% set experiments = ref('seqab_stg_experiments') %}
{% set arms = ref('seqab_int_arms') %}
{% set moments = ref('seqab_moments') %}

with counts as (
    select
        experiment_id,
        segment,
        segment_value,
        arm,
        look_at,
        {{ seqab.as_double('max(crossed_units)') }} as crossed_units,
        -- Only overall rows have exposures. Elsewhere the metric with the most units stands in for them.
        {{ seqab.as_double('max(coalesce(exposed_units, units))') }} as units
    from {{ moments }}
    group by experiment_id, segment, segment_value, arm, look_at
)

select
    treatments.*,
    controls.units as control_units,
    controls.crossed_units as control_crossed_units,
    arms.arm_count - 1 as treatment_count
from counts as treatments
inner join {{ experiments }} as experiments on treatments.experiment_id = experiments.experiment_id
inner join {{ arms }} as arms on {{ seqab.same('treatments', 'arms', 'experiment_id, arm') }}
inner join counts as controls
    on
        {{ seqab.same('treatments', 'controls', 'experiment_id, segment, segment_value, look_at') }}
        and experiments.control_arm = controls.arm
where experiments.allocation = 'fixed' and treatments.arm <> experiments.control_arm

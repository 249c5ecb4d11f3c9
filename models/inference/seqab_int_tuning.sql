{{ config(materialized='ephemeral') }}

-- Each analysis with the boundary that an arm, and its comparison with the control, are tuned to.
{% set arms = ref('seqab_int_arms') %}
{% set analyses = ref('seqab_int_analyses') %}

with pairs as (
    select
        analyses.*,
        arms.arm,
        analyses.planned_units * coalesce(
            controls.planned_share + case
                when arms.arm <> controls.arm then arms.planned_share
                -- The control's own sequence is tuned as for an average treatment.
                else (1 - controls.planned_share) / nullif(arms.arm_count - 1, 0)
            end,
            least(2 / {{ seqab.as_double('arms.arm_count') }}, 1)
        ) as planned_pair_units
    from {{ analyses }} as analyses
    inner join {{ arms }} as arms on analyses.experiment_id = arms.experiment_id
    inner join {{ arms }} as controls
        on analyses.experiment_id = controls.experiment_id and analyses.control_arm = controls.arm
)

select
    *,
    coalesce(rho_squared, {{ seqab.tuned_rho_squared('planned_pair_units', 'alpha') }}) as tuned_rho_squared
from pairs

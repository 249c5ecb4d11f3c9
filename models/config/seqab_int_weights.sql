{{ config(enabled=seqab.has_input('arms'), materialized='ephemeral') }}

-- The rows of seqab_arms, each with its phase. Plans go by the last phase that has traffic, and a bandit by the current
-- one.
{% set declared_arms = ref('seqab_stg_arms') %}
{% set phases = ref('seqab_int_phases') %}

select
    declared.experiment_id,
    declared.arm,
    declared.weight,
    declared.prior_successes,
    declared.prior_failures,
    phases.phase,
    phases.phase = coalesce(
        max(case when declared.weight > 0 then phases.phase end) over (partition by declared.experiment_id),
        phases.phase
    ) as is_planned,
    phases.from_us <= {{ seqab.as_of_us() }} and phases.until_us > {{ seqab.as_of_us() }} as is_current
from {{ declared_arms }} as declared
inner join {{ phases }} as phases
    on
        declared.experiment_id = phases.experiment_id
        and coalesce(declared.starts_us, -{{ seqab.forever_us() }}) = phases.starts_us

{{ config(materialized=seqab.cte_or_table()) }}

-- Every arm in every phase of the experiments that have strata. An arm with no row in a declared phase has weight 0
-- there.
{% set weights = ref('seqab_int_weights') if seqab.has_input('arms') %}
{% set phases = ref('seqab_int_phases') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set arms = ref('seqab_int_arms') %}

{% set weight = 'coalesce(weights.weight, 0)' if weights else seqab.as_double(0) %}

select
    phases.*,
    arms.arm,
    {{ weight }} > 0 or not phases.is_declared or phases.phase_count = 1 as is_compared,
    nullif({{ weight }}, 0) / sum({{ weight }}) over (partition by phases.experiment_id, phases.phase) as planned_share
from {{ phases }} as phases
inner join {{ arms }} as arms on phases.experiment_id = arms.experiment_id
{% if weights %}
    left join {{ weights }} as weights
        on {{ seqab.same('phases', 'weights', 'experiment_id, phase') }} and arms.arm = weights.arm
{% endif %}
where phases.experiment_id in (
    select requested.experiment_id from {{ requested }} as requested
    where requested.has_strata
)

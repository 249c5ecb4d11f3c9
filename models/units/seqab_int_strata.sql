{{ config(materialized='ephemeral') }}

-- The strata that have units, in the experiments that have strata, each with its phase and its first look.
{% set phases = ref('seqab_int_phases') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set enrollment = ref('seqab_int_enrollment') %}

with strata as (
    select experiment_id, stratum, min(first_exposed_us) as first_exposed_us, min(look_number) as first_look
    from {{ enrollment }}
    where
        all_units > 0 and experiment_id in (
            select requested.experiment_id from {{ requested }} as requested
            where requested.has_strata
        )
    group by experiment_id, stratum
)

select strata.*, phases.phase
from strata
inner join {{ phases }} as phases
    on
        strata.experiment_id = phases.experiment_id
        and strata.first_exposed_us >= phases.from_us and strata.first_exposed_us < phases.until_us

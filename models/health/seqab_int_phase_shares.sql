{{ config(materialized='ephemeral') }}

-- What the sample ratio test takes of an experiment with strata: each arm's units from the phases in which it has a
-- weight, and the share that those phases' weights lead one to expect. A phase with no weights is outside the test.
{% set phase_arms = ref('seqab_int_phase_arms') %}
{% set stratum_units = ref('seqab_stratum_units') %}

with counts as (
    select
        counts.experiment_id,
        counts.arm,
        counts.look_at,
        counts.exposed_units,
        phase_arms.planned_share
        * sum(counts.exposed_units) over (partition by counts.experiment_id, counts.stratum, counts.look_at)
            as expected_units
    from {{ stratum_units }} as counts
    inner join {{ phase_arms }} as phase_arms on {{ seqab.same('counts', 'phase_arms', 'experiment_id, phase, arm') }}
    where counts.segment = 'all' and phase_arms.planned_share is not null
)

select
    experiment_id,
    arm,
    look_at,
    sum(exposed_units) as units,
    nullif(sum(expected_units), 0) / sum(sum(expected_units)) over (partition by experiment_id, look_at)
        as planned_share
from counts
group by experiment_id, arm, look_at

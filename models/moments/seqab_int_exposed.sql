{{ config(materialized='ephemeral') }}

-- Each arm's units at every look, whether or not their windows have closed, and the experiment's multi-arm units.
{% set arms = ref('seqab_int_arms') %}
{% set enrollment = ref('seqab_int_enrollment') %}
{% set timelines = ref('seqab_int_timelines') %}
{% set analyses = ref('seqab_int_analyses') %}

with entered as (
    select experiment_id, arm, period, sum(units) as units
    from {{ enrollment }}
    where wait_us = 0
    group by experiment_id, arm, period
),

multi_arm as (
    select experiment_id, period, sum(multi_arm_units) as units
    from {{ enrollment }}
    where wait_us = 0
    group by experiment_id, period
)

select
    arms.experiment_id,
    arms.arm,
    looks.look_us,
    sum(coalesce(entered.units, 0)) over so_far as exposed_units,
    sum(coalesce(multi_arm.units, 0)) over so_far as multi_arm_units
from {{ arms }} as arms
inner join {{ seqab.looks(timelines, analyses) }} as looks on arms.experiment_id = looks.experiment_id
left join entered on {{ seqab.same('arms', 'entered', 'experiment_id, arm') }} and looks.period = entered.period
left join multi_arm on {{ seqab.same('looks', 'multi_arm', 'experiment_id, period') }}
window so_far as (partition by arms.experiment_id, arms.arm order by looks.period rows unbounded preceding)

-- Every arm that an experiment has seen or declared.
{% set declared_arms = ref('seqab_stg_arms') if seqab.has_input('arms') %}
{% set experiments = ref('seqab_stg_experiments') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set enrollment = ref('seqab_int_enrollment') %}
{% set supplied_moments = ref('seqab_int_supplied_moments') if seqab.has_supplied_moments() %}

with sightings as (
    select experiment_id, arm, units, true as is_seen, {{ seqab.as_double('null') }} as weight
    from {{ enrollment }}
    where wait_us = 0 and units > 0

    {% if supplied_moments %}
        union all

        select experiment_id, arm, max(coalesce(exposed_units, units)) as units, true as is_seen, null as weight
        from {{ supplied_moments }}
        where route = 'summaries' or coalesce(exposed_units, units) > 0
        group by experiment_id, arm
    {% endif %}

    union all

    -- Even if every unit is in two arms, the experiment has looks at which to count them.
    select experiment_id, control_arm as arm, 0 as units, false as is_seen, null as weight
    from {{ experiments }}
    where experiment_id in (select enrollment.experiment_id from {{ enrollment }} as enrollment)

    {% if declared_arms %}
        union all

        select experiment_id, arm, 0 as units, false as is_seen, weight
        from {{ declared_arms }}
    {% endif %}
),

arms as (
    select
        experiment_id,
        arm,
        sum(units) as units,
        count(case when is_seen then 1 end) > 0 as is_seen,
        max(weight) as weight
    from sightings
    where
        experiment_id in (
            select requested.experiment_id from {{ requested }} as requested
        )
    group by experiment_id, arm
    -- An arm that has been paused from the start is no part of the experiment.
    having count(*) > 1 or coalesce(max(weight), 1) > 0
)

{% set has_weights = 'coalesce(sum(weight) over (partition by experiment_id), 0) > 0' %}

select
    experiment_id,
    arm,
    cast(units as bigint) as units,
    is_seen,
    weight is not null as is_declared,
    coalesce(weight = 0, false) as is_paused,
    {{ has_weights }} as has_weights,
    count(*) over (partition by experiment_id) as arm_count,
    -- The planned share of traffic; NULL for an arm that is paused, or that the declared weights leave out.
    case
        when {{ has_weights }} then nullif(weight, 0) / sum(weight) over (partition by experiment_id)
        else 1 / {{ seqab.as_double('count(*) over (partition by experiment_id)') }}
    end as planned_share
from arms

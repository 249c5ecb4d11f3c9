{{ config(materialized='ephemeral') }}

-- Each arm's units at every look, whether or not their metric windows have closed.
with entered as (
    select experiment_id, arm, period, sum(units) as units
    from {{ ref('seqab_int_enrollment') }}
    where wait_us = 0
    group by experiment_id, arm, period
),

-- Summaries have no exposures, so the metric with the most units stands in for them.
summarised as (
    select experiment_id, arm, look_us, max(units) as units
    from {{ ref('seqab_int_summaries') }} as summaries
    where
        segment = 'all'
        and exists (
            select 1 from {{ ref('seqab_int_analyses') }} as analyses
            where {{ seqab.same('analyses', 'summaries', 'experiment_id, metric_id') }}
        )
    group by experiment_id, arm, look_us
)

select
    arms.experiment_id,
    looks.look_us,
    arms.planned_share,
    sum(coalesce(entered.units, 0)) over (
        partition by arms.experiment_id, arms.arm order by looks.period rows unbounded preceding
    ) as units
from {{ ref('seqab_int_arms') }} as arms
inner join {{ ref('seqab_int_looks') }} as looks on arms.experiment_id = looks.experiment_id
left join entered on {{ seqab.same('arms', 'entered', 'experiment_id, arm') }} and looks.period = entered.period

union all

select
    arms.experiment_id,
    looks.look_us,
    arms.planned_share,
    -- NULL, not 0, where an arm has summaries at other looks only.
    case when arms.is_seen then summarised.units else coalesce(summarised.units, 0) end as units
from {{ ref('seqab_int_arms') }} as arms
inner join (select distinct experiment_id, look_us from summarised) as looks
    on arms.experiment_id = looks.experiment_id
left join summarised
    on {{ seqab.same('arms', 'summarised', 'experiment_id, arm') }} and looks.look_us = summarised.look_us

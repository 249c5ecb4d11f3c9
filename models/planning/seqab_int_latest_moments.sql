{{ config(materialized='ephemeral') }}

-- Each arm's overall moments at its latest look.
with ranked as (
    select *, row_number() over (partition by experiment_id, metric_id, arm order by look_at desc) as age
    from {{ ref('seqab_moments') }}
    where segment = 'all' and segment_value = 'all'
)

select
    experiment_id,
    metric_id,
    arm,
    look_at,
    units,
    mean,
    variance,
    denominator_mean,
    -- What CUPED leaves. As in the results, a covariate that explains everything is not used.
    case
        when covariance * covariance < (1 - 1e-12) * variance * covariate_variance
            then variance - covariance * covariance / covariate_variance
        else variance
    end as adjusted_variance
from ranked
where age = 1

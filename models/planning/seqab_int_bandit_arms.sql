{{ config(materialized='ephemeral') }}

-- Each arm that a bandit may send traffic to, with its latest moments and its prior.
{% set weights = ref('seqab_int_weights') if seqab.has_input('arms') %}
{% set arms = ref('seqab_int_arms') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set moments = ref('seqab_moments') %}

{% set rarer = seqab.least('pooled_successes', 'pooled_failures') %}

with arms as (
    select
        bandits.*,
        known.arm,
        coalesce(latest.units, 0) as units,
        latest.mean,
        latest.variance,
        latest.denominator_mean,
        declared.prior_successes as own_successes,
        declared.prior_failures as own_failures,
        coalesce(declared.prior_successes <> 1 or declared.prior_failures <> 1, false) as has_own_prior
    from {{ seqab.bandits(analyses) }} as bandits
    inner join {{ arms }} as known on bandits.experiment_id = known.experiment_id
    left join {{ '(select * from %s where is_current)' % weights if weights else seqab.no_config('arms') }} as declared
        on {{ seqab.same('known', 'declared', 'experiment_id, arm') }}
    left join {{ seqab.latest_moments(moments, analyses) }} as latest
        on {{ seqab.same('bandits', 'latest', 'experiment_id, metric_id') }} and known.arm = latest.arm
    where not known.is_paused
),

-- One more of each keeps the pooled rate off 0 and 1, and makes it a half before there is any data.
pooled as (
    select
        *,
        1 + coalesce(sum(case when is_binary then units * mean end) over (partition by experiment_id), 0)
            as pooled_successes,
        1 + coalesce(sum(case when is_binary then units * (1 - mean) end) over (partition by experiment_id), 0)
            as pooled_failures
    from arms
)

-- The pooled prior has the pooled rate, and holds just one of the rarer outcome.
select
    *,
    {% for outcome in ['successes', 'failures'] %}
        case
            when has_own_prior then own_{{ outcome }}
            when bandit_prior = 'pooled' then pooled_{{ outcome }} / {{ rarer }}
            else 1
        end as prior_{{ outcome }},
    {% endfor %}
    pooled_successes / (pooled_successes + pooled_failures) as pooled_rate
from pooled

{{ config(enabled=not seqab.infers_in_sql()) }}

{% set declared_arms = ref('seqab_stg_arms') %}
{% set arms = ref('seqab_int_arms') %}
{% set bandits = ref('seqab_int_bandits') %}
{% set latest_moments = ref('seqab_int_latest_moments') %}

{% set lists = ['units', 'mean', 'variance', 'prior_successes', 'prior_failures'] %}
{% set settings = 'is_binary, higher_is_better, min_weight, min_units' %}

with arms as (
    select
        bandits.*,
        known.arm,
        row_number() over (partition by known.experiment_id order by known.arm) as arm_number,
        coalesce(latest.units, 0) as units,
        latest.mean,
        latest.variance,
        {% for prior in ['prior_successes', 'prior_failures'] %}
            coalesce(declared.{{ prior }}, {{ seqab.config_columns('arms')[prior].default }}) as {{ prior }},
        {% endfor %}
        latest.denominator_mean
    from {{ bandits }} as bandits
    inner join {{ arms }} as known on bandits.experiment_id = known.experiment_id
    left join {{ declared_arms }} as declared on {{ seqab.same('known', 'declared', 'experiment_id, arm') }}
    left join {{ latest_moments }} as latest
        on {{ seqab.same('bandits', 'latest', 'experiment_id, metric_id') }} and known.arm = latest.arm
    where not known.is_paused
),

experiments as (
    select
        experiment_id,
        seqab_bandit(
            {% for column in lists %}
                array_agg({{ column }} order by arm_number),
            {% endfor %}
            {{ settings }}
        ) as allocations
    from arms
    group by experiment_id, {{ settings }}
),

allocated as (
    select arms.*, list_extract(experiments.allocations, arms.arm_number) as shares
    from arms
    inner join experiments on arms.experiment_id = experiments.experiment_id
)

select
    experiment_id,
    metric_id,
    arm,
    units,
    mean,
    {% for name in ['probability_best', 'next_weight', 'expected_loss', 'value_remaining'] %}
        struct_extract(shares, '{{ name }}') as {{ name }},
    {% endfor %}
    -- A ratio's shortfall is for each unit of its denominator.
    struct_extract(shares, 'estimated_regret') * coalesce(denominator_mean, 1) as estimated_regret,
    case
        when units < greatest(min_units, 2) then 'This arm is under min_units, so it gets at least an even share.'
        when struct_extract(shares, 'probability_best') is null
            then 'An arm is under min_units, or lacks a mean or variance, so the split stays even.'
    end as reason
from allocated

{{ config(enabled=not seqab.infers_in_sql()) }}

{% set bandit_arms = ref('seqab_int_bandit_arms') if seqab.features(ref('seqab_int_features')).has_bandits %}

{% set lists = ['units', 'mean', 'variance', 'prior_successes', 'prior_failures'] %}
{% set settings = 'is_binary, higher_is_better, min_weight, min_units' %}

{% if bandit_arms %}
    with arms as (
        select *, row_number() over (partition by experiment_id order by arm) as arm_number
        from {{ bandit_arms }}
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
            when units < min_units or units < 2
                then 'This arm is under min_units, so it gets at least an even share.'
            when struct_extract(shares, 'probability_best') is null
                then 'An arm is under min_units, or lacks a mean or variance, so the split stays even.'
        end as reason
    from allocated
{% else %}
    {{ seqab.no_rows() }}
{% endif %}

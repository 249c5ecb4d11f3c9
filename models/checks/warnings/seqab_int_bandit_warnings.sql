{{ config(materialized='ephemeral') }}

-- Bandits that will not be steered as their owner may expect.
{% set analyses = ref('seqab_int_analyses') %}
{% set bandit_arms = ref('seqab_int_bandit_arms') if seqab.features(ref('seqab_int_features')).has_bandits %}

{% set rare_rate = seqab.least('pooled_rate', '1 - pooled_rate') %}

{% if bandit_arms %}
    with bandits as (
        select * from {{ seqab.bandits(analyses) }} as bandits
    )

    select {{ seqab.problem('bandit_metric',
        'Adaptive experiment "{experiment_id}" has {primary_count} primary metrics, and its weights follow only
        "{metric_id}". Give the others another role.', 'experiment_id', 'metric_id') }}
    from bandits
    where primary_count > 1

    union all

    select {{ seqab.problem('bandit_metric',
        'Adaptive experiment "{experiment_id}" has no usable primary metric, so it gets no weights. Give one metric
        the role primary.', 'experiment_id') }}
    from {{ analyses }}
    where allocation = 'adaptive'
    group by experiment_id
    having count(case when role = 'primary' then 1 end) = 0

    union all

    select {{ seqab.problem('min_weight_too_high',
        'Experiment "{experiment_id}" has {count(*)} arms, which cannot all get its min_weight, so the split
        stays even. Lower min_weight.', 'experiment_id') }}
    from {{ bandit_arms }}
    group by experiment_id
    having count(*) * max(min_weight) > 1 + 1e-9

    union all

    -- An arm that cannot expect two of the rarer outcome yet is judged mostly by its prior.
    select {{ seqab.problem('bandit_prior_far_off',
        'Adaptive experiment "{experiment_id}" has a rate of {' ~ seqab.rounded('100 * min(pooled_rate)') ~ '}% on
        "{min(metric_id)}", but each arm starts from a guess of 50%. That guess still decides the weight of {count(*)}
        of its arms. Set bandit_prior to pooled in seqab_experiments.',
        'experiment_id', 'min(metric_id)', rows='count(*)') }}
    from {{ bandit_arms }}
    where
        is_binary
        and bandit_prior = 'uniform'
        and not has_own_prior
        and {{ rare_rate }} < 0.05
        and pooled_successes > 2.5 and pooled_failures > 2.5
        and units * {{ rare_rate }} < 2
    group by experiment_id

    union all

    select {{ seqab.problem('unused_option',
        'Experiment "{experiment_id}" has bandit_prior pooled, which only an adaptive experiment with a binary primary
        metric uses. Remove it, or set allocation to adaptive.', 'experiment_id') }}
    from {{ analyses }}
    where
        bandit_prior = 'pooled'
        and experiment_id not in (
            select bandits.experiment_id from bandits
            where bandits.is_binary
        )
    group by experiment_id
{% else %}
    {{ seqab.unused() }}
{% endif %}

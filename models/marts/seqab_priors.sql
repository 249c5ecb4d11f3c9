{{ config(enabled=not seqab.infers_in_sql()) }}

{% set past_effects = ref('seqab_int_past_effects') if seqab.features(ref('seqab_int_features')).has_ends %}

{# James-Stein shrinkage improves on the raw estimates from three of them on. #}
{% set least_experiments = 3 %}

{% if past_effects %}
    with fits as (
        select
            metric_id,
            count(distinct experiment_id) as experiments,
            seqab_effect_variance(
                array_agg(effect order by experiment_id, arm),
                array_agg(estimate_variance order by experiment_id, arm),
                array_agg(weight order by experiment_id, arm)
            ) as fitted_variance,
            {% for column in ['estimate_variance', 'control_variance', 'alpha'] %}
                percentile_cont(0.5) within group (order by {{ column }}) as {{ column }},
            {% endfor %}
            count(*) as comparisons
        from {{ past_effects }}
        group by metric_id
    ),

    spreads as (
        select *, case when experiments >= {{ least_experiments }} then fitted_variance end as effect_variance
        from fits
    ),

    tuned as (
        select *, seqab_tau_squared(effect_variance, estimate_variance, alpha) as tau_squared
        from spreads
    )

    select
        metric_id,
        experiments,
        comparisons,
        effect_variance,
        estimate_variance,
        effect_variance / (effect_variance + estimate_variance) as shrinkage,
        tau_squared,
        tau_squared / nullif(4 * control_variance, 0) as rho_squared,
        case
            when effect_variance is null then 'The fit needs {{ least_experiments }} ended experiments.'
            when effect_variance = 0 then 'Past effects vary no more than their noise, so keep the default tuning.'
        end as reason
    from tuned
{% else %}
    {{ seqab.no_rows() }}
{% endif %}

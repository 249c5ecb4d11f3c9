{{ config(enabled=not seqab.infers_in_sql()) }}

{% set features = seqab.features(ref('seqab_int_features')) %}
{% set designs = ref('seqab_int_designs') if seqab.has_input('experiment_metrics') and features.has_mdes %}

{# Each plan's alpha, NULL where the plan does not apply, and its ratio of variances. #}
{% set plans = {
    'sizes': ('alpha', '1'),
    'corrected_sizes': ('case when family_size > 1 then alpha / family_size / penalty end', '1'),
    'scaled_sizes': ('case when not is_binary then alpha end', 'power(1 + lift * sign(control_mean), 2)'),
} %}
{% set design = 'control_mean, control_variance, lift, is_binary, case when control_share < 1 then control_share end,
    treatment_share, %s, 0.8, tuned_rho_squared, tau_squared, variance_guard, min_units,
    coalesce(units_per_look, 0), %s' %}

{% if designs %}
    with designs as (
        select
            *,
            -- Benjamini-Yekutieli's sum of 1/r, by its expansion.
            case
                when correction = 'by' then ln(family_size) + 0.5772 + 1 / (2.0 * family_size + 1 / 3.0)
                else 1
            end as penalty
        from {{ designs }}
    ),

    planned as materialized (
        select
            {% for name, (level, variance_ratio) in plans.items() %}
                seqab_planned_sizes(method, {{ design % (level, variance_ratio) }}, plan_units) as {{ name }},
            {% endfor %}
            seqab_detailed_recommended_days(
                {{ design % plans.sizes }},
                case when method in {{ seqab.methods_that_are('follows_plan') }} then nullif(units_per_day, 0) end
            ) as recommendation,
            *
        from designs
    ),

    sized as (
        select
            *,
            {% for name in ['fixed_horizon_units', 'sequential_units', 'conservative_units'] %}
                cast(struct_extract(sizes, '{{ name }}') as bigint) as {{ name }},
            {% endfor %}
            cast(struct_extract(
                case when family_size > 1 then corrected_sizes else sizes end, 'sequential_units'
            ) as bigint) as corrected_units,
            cast(struct_extract(scaled_sizes, 'sequential_units') as bigint) as scaled_units
        from planned
    )

    select
        experiment_id,
        metric_id,
        method,
        mde,
        control_mean,
        control_variance,
        cast(plain_units as bigint) as units,
        fixed_horizon_units,
        sequential_units,
        conservative_units,
        corrected_units,
        scaled_units,
        units_per_day,
        case
            when units >= sequential_units then 0
            -- Enough units have entered, and their windows close one after another.
            when entered_units >= sequential_units then wait_days * (sequential_units - units) / (entered_units - units)
            when not is_closed then (sequential_units - entered_units) / nullif(units_per_day, 0) + wait_days
        end as days_remaining,
        case
            when control_mean is null or control_variance is null
                then 'The control needs min_units units, with a mean and a variance, to give a baseline.'
            when control_share is null or treatment_share is null
                then 'The split is unknown. Give the control and a treatment a weight in seqab_arms.'
            when control_mean = 0 or control_variance = 0
                then 'The mean or variance of the control is 0, so no size follows from a relative mde.'
            when is_binary and control_mean * (1 + lift) not between 0 and 1
                then 'The mde would take the rate outside 0 to 1. Use a smaller one.'
            when fixed_horizon_units is null then 'The mde is too small to detect with any number of units.'
            when sequential_units is null
                then {{ seqab.sentence('No sequential size is computed for {method} with these settings.') }}
            when allocation = 'adaptive' then 'The sizes assume the planned split. A bandit leaves it, and needs more.'
            when units >= sequential_units or entered_units >= sequential_units then null
            when is_closed then 'The experiment ended short of this size.'
            when units_per_day is null then 'Two complete looks are needed to measure traffic.'
            when units_per_day = 0 then 'No units arrived in the last seven days of looks.'
        end as reason,
        cast(struct_extract(recommendation, 'recommended_days') as bigint) as recommended_days
    from sized
{% else %}
    {{ seqab.no_rows() }}
{% endif %}

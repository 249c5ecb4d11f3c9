{# effect.estimate and methods.asympcs, as CTEs from `comparisons` to `tested`. #}
{% macro asympcs_ctes() %}
    {%- set adjust = 'case when slope = 0 then 0 else slope * (%s) end' -%}
    pooled as (
        select
            *,
            {%- for moment in ['variance', 'covariance', 'covariate_variance'] %}
            ((control_units - 1) * control_{{ moment }} + (units - 1) * {{ moment }})
                / nullif(control_units + units - 2, 0) as pooled_{{ moment }},
            {%- endfor %}
            (control_units + units) * rho_squared as information
        from comparisons
    ),

    sloped as (
        select
            *,
            coalesce(case
                when sqrt(abs(pooled_covariate_variance)) > 1e-12 * greatest(abs(control_covariate_mean), abs(covariate_mean))
                then case
                    when pooled_covariance / pooled_covariate_variance * pooled_covariance < (1 - 1e-12) * pooled_variance
                    then pooled_covariance / pooled_covariate_variance
                end
            end, 0) as slope
        from pooled
    ),

    adjusted as (
        select
            *,
            {%- for arm in ['', 'control_', 'pooled_'] %}
            greatest({{ arm }}variance - {{ adjust % ('2 * %scovariance - slope * %scovariate_variance' % (arm, arm)) }}, 0)
                as {{ arm }}residual,
            {%- endfor %}
            mean - control_mean - {{ adjust % 'covariate_mean - control_covariate_mean' }} as effect
        from sloped
    ),

    {%- set guarded = 'case when variance_guard and (control_residual - residual) * (control_units - units) > 0'
        ~ ' then pooled_%s else %s end' %}

    estimated as (
        select
            *,
            case when is_ready then nullif(
                {{ guarded % ('residual', 'control_residual') }} / control_units
                + {{ guarded % ('residual', 'residual') }} / units, 0
            ) end as effect_variance,
            {{ guarded % ('variance', 'control_variance') }} / nullif(control_units, 0) as base_variance,
            ({{ adjust % (guarded % ('covariance', 'control_covariance')) }} - {{ guarded % ('variance', 'control_variance') }})
                / nullif(control_units, 0) as base_covariance,
            {{ seqab.boundary('nullif(information, 0)', 'alpha') }} as boundary,
            effect / nullif(control_mean, 0) as ratio
        from adjusted
    ),

    fieller as (
        select
            *,
            boundary / nullif(abs(control_mean), 0) * sqrt(base_variance) as noise,
            coalesce(base_covariance / nullif(base_variance, 0), 0) as base_slope,
            (power(effect / sqrt(effect_variance), 2) / (1 + 1 / nullif(information, 0)) - ln(1 + information)) / 2
                as statistic
        from estimated
    ),

    {%- set skew = 'noise * (ratio - base_slope)' %}
    {%- set signal = '(1 - noise * noise)' %}

    tested as (
        select
            *,
            {%- for side, sign in {'lower': '-', 'upper': '+'}.items() %}
            case when noise < 1 and effect_variance > 0 then
                sign(control_mean) * (ratio + noise * {{ skew }} / {{ signal }}) {{ sign }} sqrt(
                    power({{ skew }}, 2) + power(boundary / control_mean, 2) * {{ signal }}
                        * greatest(effect_variance - base_slope * base_covariance, 0)
                ) / {{ signal }}
            end as lift_{{ side }},
            {%- endfor %}
            {{ seqab.p_value_from('statistic') }} as p_value
        from fieller
    )
{% endmacro %}

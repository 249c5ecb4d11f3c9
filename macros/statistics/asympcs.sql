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
        select *, {{ seqab.cuped_slope('pooled_', seqab.greatest('abs(control_covariate_mean)', 'abs(covariate_mean)')) }} as slope
        from pooled
    ),

    adjusted as (
        select
            *,
            {%- for arm in ['', 'control_', 'pooled_'] %}
            {{ seqab.greatest(arm ~ 'variance - ' ~ adjust % ('2 * %scovariance - slope * %scovariate_variance' % (arm, arm)), 0) }}
                as {{ arm }}residual,
            {%- endfor %}
            mean - control_mean - {{ adjust % 'covariate_mean - control_covariate_mean' }} as effect
        from sloped
    ),

    guarded as (
        select
            *,
            variance_guard and (control_residual - residual) * (control_units - units) > 0 as is_pooled,
            variance_guard and is_binary as is_padded,
            {%- for arm in ['', 'control_'] %}
            case when variance_guard and is_binary
                then {{ seqab.rare_outcome_variance(arm ~ 'units', arm ~ 'mean') }} else 0
            end as {{ arm }}pad,
            {%- endfor %}
            {{ seqab.planned_boundary('alpha') }} as boundary,
            effect / nullif(control_mean, 0) as ratio
        from adjusted
    ),

    {#- Fieller's interval twice: as the guard has it, and from each arm's own variance. #}
    estimated as (
        select
            {%- for version in ['', 'own_'] %}
            {%- set base_variance = '(' ~ seqab.guarded_moment('variance', 'control_', version) ~ ' + control_pad)' %}
            case when is_ready then nullif(
                ({{ seqab.guarded_moment('residual', 'control_', version) }} + control_pad) / control_units
                + ({{ seqab.guarded_moment('residual', '', version) }} + pad) / units, 0
            ) end as {{ version }}effect_variance,
            {{ base_variance }} / nullif(control_units, 0) as {{ version }}base_variance,
            ({{ adjust % seqab.guarded_moment('covariance', 'control_', version) }} - {{ base_variance }})
                / nullif(control_units, 0) as {{ version }}base_covariance,
            {%- endfor %}
            *
        from guarded
    ),

    scaled as (
        select
            *,
            {%- for version in ['', 'own_'] %}
            boundary / nullif(abs(control_mean), 0) * sqrt({{ version }}base_variance) as {{ version }}noise,
            coalesce({{ version }}base_covariance / nullif({{ version }}base_variance, 0), 0) as {{ version }}base_slope,
            {%- endfor %}
            (power(effect / sqrt(effect_variance), 2) / (1 + 1 / nullif(information, 0)) - ln(1 + information)) / 2
                as statistic
        from estimated
    ),

    tested as (
        select
            *,
            {%- for side, (sign, outermost) in {'lower': ('-', seqab.least), 'upper': ('+', seqab.greatest)}.items() %}
            case
                when mean = 0 and variance = 0 and not is_padded then null
                when {{ seqab.greatest('noise', 'own_noise') }} < 1 and {{ seqab.least('effect_variance', 'own_effect_variance') }} > 0
                    then {{ seqab.greatest(
                        outermost(seqab.fieller_bound(sign, ''), seqab.fieller_bound(sign, 'own_')), 'case when is_non_negative then -1 end'
                    ) }}
            end as lift_{{ side }},
            {%- endfor %}
            {{ seqab.planned_p_value('effect / sqrt(effect_variance)', 'statistic') }} as p_value
        from scaled
    )
{% endmacro %}


{# An arm's moment, pooled where the guard pools, unless `version` is own_. #}
{% macro guarded_moment(moment, arm, version) -%}
    {{ arm ~ moment if version else 'case when is_pooled then pooled_%s else %s end' % (moment, arm ~ moment) }}
{%- endmacro %}


{# binary.rare_outcome_variance #}
{% macro rare_outcome_variance(units, mean) -%}
    2 * {{ seqab.greatest('1 - %s * %s / 30' % (units, seqab.least(mean, '1 - ' ~ mean)), 0) }} / nullif({{ units }}, 0)
{%- endmacro %}


{# Estimate._fieller #}
{% macro fieller_bound(sign, version) -%}
    {%- set noise, slope = version ~ 'noise', version ~ 'base_slope' -%}
    {%- set skew, signal = '%s * (ratio - %s)' % (noise, slope), '(1 - %s * %s)' % (noise, noise) -%}
    sign(control_mean) * (ratio + {{ noise }} * {{ skew }} / {{ signal }}) {{ sign }} sqrt(
        power({{ skew }}, 2) + power(boundary / control_mean, 2) * {{ signal }}
            * {{ seqab.greatest('%seffect_variance - %s * %sbase_covariance' % (version, slope, version), 0) }}
    ) / {{ signal }}
{%- endmacro %}

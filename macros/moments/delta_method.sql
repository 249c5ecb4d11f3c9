{# A difference of large terms, as 0 where it is no more than their rounding error. #}
{% macro above_noise(difference, size) -%}
    case when abs({{ difference }}) <= 1e-13 * ({{ size }}) then 0 else {{ difference }} end
{%- endmacro %}


{# A column of seqab_int_stratum_moments. A part that no metric needs is the constant 1. #}
{% macro part_mean(parts, part) %}
    {{ return('mean_' ~ part if part in parts else '1') }}
{% endmacro %}

{% macro part_scatter(parts, a, b) %}
    {% if a not in parts or b not in parts %}
        {{ return('0') }}
    {% endif %}
    {{ return('scatter_' ~ a ~ '__' ~ b if parts.index(a) <= parts.index(b) else 'scatter_' ~ b ~ '__' ~ a) }}
{% endmacro %}


{# The mean of value over denominator. `when` is '' or 'pre_'. #}
{% macro ratio(parts, when) -%}
    ({{ seqab.part_mean(parts, when ~ 'value') }} / nullif({{ seqab.part_mean(parts, when ~ 'denominator') }}, 0))
{%- endmacro %}


{# The delta method: the covariance of (x - ratio * y) / mean(y) at two times. #}
{% macro ratio_covariance(parts, first, second) -%}
    {%- set terms = [] -%}
    {%- for a, a_weight in [('value', '1'), ('denominator', '-' ~ seqab.ratio(parts, first))] -%}
        {%- for b, b_weight in [('value', '1'), ('denominator', '-' ~ seqab.ratio(parts, second))] -%}
            {%- set scatter = seqab.part_scatter(parts, first ~ a, second ~ b) -%}
            {%- if scatter != '0' -%}
                {%- do terms.append('(%s) * (%s) * %s' % (a_weight, b_weight, scatter)) -%}
            {%- endif -%}
        {%- endfor -%}
    {%- endfor -%}
    ({{ seqab.above_noise(terms | join(' + '), 'abs(' ~ terms | join(') + abs(') ~ ')') }}) / nullif(units - 1, 0)
    / nullif({{ seqab.part_mean(parts, first ~ 'denominator') }}, 0)
    / nullif({{ seqab.part_mean(parts, second ~ 'denominator') }}, 0)
{%- endmacro %}


{# A spread in the last digits of the mean is rounding, and must not pass for evidence. #}
{% macro clean_variance(variance, mean) -%}
    case when {{ variance }} <= 1e-28 * {{ mean }} * {{ mean }} then 0 else {{ variance }} end
{%- endmacro %}

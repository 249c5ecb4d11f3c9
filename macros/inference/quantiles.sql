{# A quantile has no interval until 10 units can be expected on each side of it. NULL for a mean. #}
{% macro needed_quantile_units(quantile) -%}
    case when {{ quantile }} is not null then ceil(10 / greatest(least({{ quantile }}, 1 - {{ quantile }}), 1e-12) - 1e-6) end
{%- endmacro %}


{# The units of a row of seqab_moments that count towards that. It also reads the row of `tuning`. #}
{% macro quantile_units(moments) -%}
    coalesce(case when {{ seqab.is_per_event('tuning.aggregation') }} then {{ moments }}.nonzero_units else {{ moments }}.units end, 0)
{%- endmacro %}


{# "median" or "95th percentile", or NULL for a mean. words.statistic in seqab.display is its twin. #}
{% macro quantile_words(quantile) -%}
    {%- set number = seqab.replace_matches(seqab.as_text('cast(100 * %s as decimal(9, 6))' % quantile), '[.]?0*$', '') -%}
    case when {{ quantile }} = 0.5 then 'median' else {{ number }} || case
        when {{ number }} like '%.%' or {{ number }} like '1_' then 'th'
        when {{ number }} like '%1' then 'st'
        when {{ number }} like '%2' then 'nd'
        when {{ number }} like '%3' then 'rd'
        else 'th'
    end || ' percentile' end
{%- endmacro %}

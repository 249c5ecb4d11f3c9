{# A quantile has no interval until 10 units can be expected on each side of it. NULL for a mean. #}
{% macro needed_quantile_units(quantile) -%}
    case when {{ quantile }} is not null then ceil(10 / {{ seqab.greatest(seqab.least(quantile, '1 - ' ~ quantile), '1e-12') }} - 1e-6) end
{%- endmacro %}


{# The units of a row of seqab_moments that count towards that. It also reads the row of `tuning`. #}
{% macro quantile_units(moments) -%}
    coalesce(case when {{ seqab.is_per_event('tuning.aggregation') }} then {{ moments }}.nonzero_units else {{ moments }}.units end, 0)
{%- endmacro %}

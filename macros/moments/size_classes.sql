{#
  Units of very different sizes are summed apart, so that zeros beside values near 1e9, or a huge
  order that is later refunded, cannot wash out the variance of the rest. One decimal digit a part;
  the last digit is 0 exactly when the value is. A part that a metric does not use adds nothing, so
  a metric's classes stay as they are when others change. The edges avoid round numbers, where data clusters.
  A quantile's classes are its buckets. It reads the columns unit_<part> and `quantile`.
#}
{% macro size_class(features) -%}
    {%- if features.has_quantiles %}case when quantile is not null then {{ seqab.bucket_of('unit_value') }} else {% endif -%}
    0 {%- for part in features.parts %} + {{ 10 ** seqab.part_number(part) }} * case
        when unit_{{ part }} {{ '= 0' if part == 'value' else 'between 0 and 3e3' }} then 0
        {%- for edge in ['3e3', '3e6', '3e9', '3e12'] %}
        when abs(unit_{{ part }}) < {{ edge }} then {{ loop.index }}
        {%- endfor %}
        else 5
    end {%- endfor %}
    {%- if features.has_quantiles %} end{% endif -%}
{%- endmacro %}

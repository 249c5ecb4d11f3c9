{#
  Units of very different sizes are summed apart, so that zeros beside values near 1e9, or a huge
  order that is later refunded, cannot wash out the variance of the rest. One decimal digit a part;
  the last digit is 0 exactly when the value is. A part that a metric does not use adds nothing, so
  stored classes stay valid when other metrics change. The steps avoid round numbers, where data clusters.
#}
{% macro size_class(parts, prefix='unit_') -%}
    (0 {%- for part in parts %} + {{ 10 ** seqab.part_number(part) }} * case
        when {{ prefix }}{{ part }} {{ '= 0' if part == 'value' else 'between 0 and 3e3' }} then 0
        {%- for step in ['3e3', '3e6', '3e9', '3e12'] %}
        when abs({{ prefix }}{{ part }}) < {{ step }} then {{ loop.index }}
        {%- endfor %}
        else 5
    end {%- endfor %})
{%- endmacro %}

{#
  The numbers that a unit carries for a metric: its value, a ratio's denominator, and the same
  two before exposure for CUPED. Only those that some metric needs are computed.
#}
{% macro parts() %}
    {% set metrics = ref('seqab_stg_metrics') %}
    {% set rows = seqab.query(metrics, 'select count(denominator_event_name), count(cuped_us),'
        ~ ' count(case when cuped_us is not null then denominator_event_name end) from ' ~ metrics) %}
    {% set ratios, cuped, cuped_ratios = rows[0] if rows else [0, 0, 0] %}
    {{ return(
        ['value'] + (['denominator'] if ratios else [])
        + (['pre_value'] if cuped else []) + (['pre_denominator'] if cuped_ratios else [])
    ) }}
{% endmacro %}


{% macro all_parts() %}
    {{ return(['value', 'denominator', 'pre_value', 'pre_denominator']) }}
{% endmacro %}


{# Each unordered pair of parts, a part with itself included. #}
{% macro part_pairs(parts) %}
    {% set pairs = [] %}
    {% for a in parts %}
        {% for b in parts[loop.index0:] %}{% do pairs.append((a, b)) %}{% endfor %}
    {% endfor %}
    {{ return(pairs) }}
{% endmacro %}


{#
  A part of a unit's metric, from its `count` and `total` of events, in which {} stands for a part's name.
  `metric` names a row of analyses.
#}
{% macro part_value(part, count, total, metric) -%}
    {%- set amount = seqab.part_amount(part, count, total, metric) -%}
    {%- set numerator = seqab.part_amount(part | replace('denominator', 'value'), count, total, metric) -%}
    {#- greatest and least skip NULL, so an absent floor or cap does nothing. -#}
    {%- set clipped = 'least(greatest(%s, %s.applied_floor), %s.applied_cap)' % (numerator, metric, metric) -%}
    {%- if part.endswith('denominator') -%}
        case
            when {{ metric }}.denominator_event_name is null then 1
            when {{ metric }}.shrinks_denominator and {{ clipped }} <> {{ numerator }}
                then {{ amount }} * ({{ clipped }} / nullif({{ numerator }}, 0))
            else {{ amount }}
        end
    {%- elif part == 'pre_value' -%}
        case when {{ metric }}.cuped_us is null then 0 else {{ clipped }} end
    {%- else -%}
        {{ clipped }}
    {%- endif -%}
{%- endmacro %}


{% macro part_amount(part, count, total, metric) -%}
    {%- set count, total = count | replace('{}', part), total | replace('{}', part) -%}
    {%- set amount -%}
        case {{ metric }}.{{ 'denominator_' if part.endswith('denominator') }}aggregation
            when 'sum' then {{ total }}
            when 'count' then {{ count }}
            else least({{ count }}, 1)
        end
    {%- endset -%}
    {{ seqab.as_double(amount) }}
{%- endmacro %}


{#
  Units of very different sizes are summed apart, so that zeros beside values near 1e9, or a huge
  order that is later refunded, cannot wash out the variance of the rest. One decimal digit a part;
  the last digit is 0 exactly when the value is. A part that a metric does not use adds nothing, so
  stored classes stay valid when other metrics change. The steps avoid round numbers, where data clusters.
#}
{% macro size_class(parts, prefix='unit_') -%}
    (0 {%- for part in parts %} + {{ 10 ** seqab.all_parts().index(part) }} * case
        when {{ prefix }}{{ part }} {{ '= 0' if part == 'value' else 'between 0 and 3e3' }} then 0
        {%- for step in ['3e3', '3e6', '3e9', '3e12'] %}
        when abs({{ prefix }}{{ part }}) < {{ step }} then {{ loop.index }}
        {%- endfor %}
        else 5
    end {%- endfor %})
{%- endmacro %}


{# The rows of a cell-level relation once as overall rows, and once more for each segment. #}
{% macro by_segment(relation) -%}
    select 'all' as segment, 'all' as segment_value, cells.* from {{ relation }} as cells
    {%- for segment in seqab.segments() %}
    union all
    select {{ seqab.literal(segment.name) }} as segment, cells.{{ segment.column }} as segment_value, cells.*
    from {{ relation }} as cells
    {%- endfor %}
{%- endmacro %}

{# The one total of a part that `metric` reads, or 0. So a new aggregation needs no new column in the state. #}
{% macro own_total(part, totals, metric) -%}
    {%- for total in totals if total.part == part -%}
        {{ 'case ' ~ metric ~ '.' ~ seqab.part_setting(part, 'aggregation') if loop.first }}
        when '{{ total.aggregation }}' then {{ total.column }}
        {{ 'else 0 end' if loop.last }}
    {%- else -%}
        0
    {%- endfor -%}
{%- endmacro %}

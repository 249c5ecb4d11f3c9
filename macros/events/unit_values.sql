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

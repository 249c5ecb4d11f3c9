{#
  Every way to turn a unit's events into its value. A unit with no event has the value 0 under all of them.

  value          The unit's value, from the {count} of its events and the {total} of their values. None if a unit
                 has no value, because a quantile is taken over the events themselves.
  reads          What it needs of the value column: a `number`, which event_cap may clip, a `key` of any type, or none.
  distinct       An event's `value_key` or its {day}. Of a unit's events that share it, only the first counts.
  combine        The SQL aggregate that makes the total, or none if there is none. It must give the same total
                 when it is applied to the totals of single periods.
  no_value       What stands in for a missing or unreadable number, and the same in words. It must leave the
                 total as it is.
  is_binary      The condition on a row of `metrics` under which every unit's value is 0 or 1.
  has_negatives  Whether a value can be under 0.
#}
{% macro aggregations() %}
    {% set count = {
        'value': '{count}',
        'reads': none,
        'distinct': none,
        'combine': none,
        'is_binary': 'coalesce(metrics.cap, 0) = 1',
        'has_negatives': false,
    } %}
    {% set number = dict(count, reads='number', is_binary='false', has_negatives=true) %}
    {% set left_out = {'sql': 'null', 'words': 'are left out of'} %}
    {{ return({
        'conversion': dict(count, value='case when {count} > 0 then 1 else 0 end', is_binary='coalesce(metrics.cap, 1) >= 1'),
        'count': count,
        'sum': dict(number, value='{total}', combine='sum', no_value={'sql': '0', 'words': 'add 0 to'}),
        'max': dict(number, value='coalesce({total}, 0)', combine='max', no_value=left_out),
        'count_distinct': dict(count, reads='key', distinct='value_key'),
        'active_days': dict(count, distinct='{day}'),
        'per_event': dict(number, value=none, no_value=left_out),
    }) }}
{% endmacro %}


{# Whether the aggregation in `column` has a trait: whether its entry there is set, or equals `value`. #}
{% macro aggregation_has(trait, column, value=none) %}
    {% set names = [] %}
    {% for name, aggregation in seqab.aggregations().items() if aggregation[trait] and value in [none, aggregation[trait]] %}
        {% do names.append(name) %}
    {% endfor %}
    {{ return('(' ~ column ~ ' in ' ~ seqab.text_list(names) ~ ')') }}
{% endmacro %}


{% macro reads_values(column) %}{{ return(seqab.aggregation_has('reads', column, 'number')) }}{% endmacro %}

{% macro is_per_event(column) %}{{ return('(not ' ~ seqab.aggregation_has('value', column) ~ ')') }}{% endmacro %}


{# The aggregation's number in the registry, which is cheaper to carry on every event than its name. #}
{% macro aggregation_number(column) -%}
    case {{ column }} {%- for name in seqab.aggregations() %} when '{{ name }}' then {{ loop.index0 }}{% endfor %} end
{%- endmacro %}

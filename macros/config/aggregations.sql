{#
  Every way to turn a unit's events into its value. A unit with no event has the value 0 under all of them.

  value          The unit's value, from the {count} of its events and the {total} of their values.
  combine        The SQL aggregate that makes the total, or none if values are not read. It must give the
                 same total when it is applied to the totals of single periods.
  no_value       What stands in for a missing or unreadable value, and the same in words. It must leave the
                 total as it is.
  is_binary      The condition on a row of `metrics` under which every unit's value is 0 or 1.
  has_negatives  Whether a value can be under 0.
#}
{% macro aggregations() %}
    {{ return({
        'conversion': {
            'value': 'least({count}, 1)',
            'combine': none,
            'is_binary': 'coalesce(metrics.cap, 1) >= 1',
            'has_negatives': false,
        },
        'count': {
            'value': '{count}',
            'combine': none,
            'is_binary': 'coalesce(metrics.cap, 0) = 1',
            'has_negatives': false,
        },
        'sum': {
            'value': '{total}',
            'combine': 'sum',
            'no_value': {'sql': '0', 'words': 'add 0 to'},
            'is_binary': 'false',
            'has_negatives': true,
        },
        'max': {
            'value': 'coalesce({total}, 0)',
            'combine': 'max',
            'no_value': {'sql': 'null', 'words': 'are left out of'},
            'is_binary': 'false',
            'has_negatives': true,
        },
    }) }}
{% endmacro %}


{# Whether the aggregation in `column` has a trait: whether its entry there is set, or true. #}
{% macro aggregation_has(trait, column) %}
    {% set names = [] %}
    {% for name, aggregation in seqab.aggregations().items() if aggregation[trait] %}{% do names.append(name) %}{% endfor %}
    {{ return('(' ~ column ~ ' in ' ~ seqab.text_list(names) ~ ')') }}
{% endmacro %}


{% macro reads_values(column) %}{{ return(seqab.aggregation_has('combine', column)) }}{% endmacro %}

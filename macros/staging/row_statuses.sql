{#
  What can be wrong with an input row. A scan groups by these numbers, which takes a fifth less time than
  grouping by the words.

  unreadable  Its time is text that cannot be read.
  earlier     It is from before the days that the run needs. Only text times are scanned that far back.
  unusable    It lacks an id or a time.
  stray       Its time is before 1990, or in the future.
  null_value  It is an event with no value.
  non_finite  It is an event whose value is NaN, infinite or no number.
#}
{% macro row_statuses() %}
    {{ return({'unreadable': 0, 'earlier': 1, 'unusable': 2, 'stray': 3, 'null_value': 4, 'usable': 5, 'non_finite': 6}) }}
{% endmacro %}

{# The statuses of rows that have all their ids and a plausible time. #}
{% macro timed_statuses() %}('usable', 'null_value', 'non_finite'){% endmacro %}

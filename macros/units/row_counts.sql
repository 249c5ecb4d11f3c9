{# The counts that seqab_int_row_counts has for each input, name and status. #}
{% macro row_count_columns() %}{{ return(['row_count', 'midnight_rows', 'dated_rows', 'zero_rows']) }}{% endmacro %}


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

{% macro status_word(number) -%}
    case {{ number }} {%- for word, code in seqab.row_statuses().items() %} when {{ code }} then '{{ word }}'{% endfor %} end
{%- endmacro %}


{# Which odd rows the inputs have, such as `stray_events`. The checks for the others are left out of the SQL. #}
{% macro odd_rows(row_counts) %}
    {% set conditions = {
        'midnight_events': "input = 'events' and 2 * midnight_rows > row_count",
        'zero_events': 'zero_rows > 0',
    } %}
    {% for input in ['exposures', 'events'] %}
        {% for status in seqab.row_statuses() %}
            {% do conditions.update({status ~ '_' ~ input: "input = '%s' and status = '%s'" % (input, status)}) %}
        {% endfor %}
    {% endfor %}
    {{ return(seqab.may_have_each(row_counts, 'seqab_int_row_counts', conditions)) }}
{% endmacro %}


{# The statuses of rows that have all their ids and a plausible time. #}
{% macro timed_statuses() -%}
    ('usable', 'null_value', 'non_finite')
{%- endmacro %}


{# Whether a row is from before the day of `from_us`, which may be none. #}
{% macro is_earlier(time_us, from_us) -%}
    {{ 'false' if from_us is none else '%s < %s and not %s' % (time_us, seqab.midnight(from_us, 'text'), seqab.is_stray(time_us)) }}
{%- endmacro %}


{# Rows from seqab_as_of on are for a later run, unless no run would ever reach their time. #}
{% macro is_due(time_us) -%}
    coalesce({{ time_us }} < {{ seqab.as_of_us() }} or {{ seqab.is_stray(time_us) }}, true)
{%- endmacro %}

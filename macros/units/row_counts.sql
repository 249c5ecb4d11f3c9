{# The counts that seqab_int_row_counts has for each input, name, status and day. #}
{% macro row_count_columns() %}{{ return(['row_count', 'midnight_rows', 'dated_rows', 'zero_rows']) }}{% endmacro %}

{# The statuses of rows that have all their ids and a plausible time. #}
{% macro timed_statuses() -%}
    ('usable', 'null_value', 'non_finite')
{%- endmacro %}

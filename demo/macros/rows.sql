{# A table from a list of dicts, which reads better than a wide `values` list that is mostly NULL. #}
{% macro rows(dicts) %}
    {% set columns = dicts | map('list') | sum(start=[]) | unique | list %}
    {{ seqab.literal_rows(dict.fromkeys(columns, 'text'), dicts) }}
{% endmacro %}

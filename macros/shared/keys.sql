{# The key of the public tables. #}
{% macro key_columns(table=none) %}
    {% set columns = [] %}
    {% for name in ['experiment_id', 'metric_id', 'segment', 'segment_value', 'arm'] %}
        {% do columns.append(table ~ '.' ~ name if table else name) %}
    {% endfor %}
    {{ return(columns | join(', ')) }}
{% endmacro %}


{# A join condition on a comma-separated list of columns. #}
{% macro same(left, right, columns) %}
    {% set conditions = [] %}
    {% for name in columns.split(',') | map('trim') %}
        {% do conditions.append(left ~ '.' ~ name ~ ' = ' ~ right ~ '.' ~ name) %}
    {% endfor %}
    {{ return(conditions | join(' and ')) }}
{% endmacro %}

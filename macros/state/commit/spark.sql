{# Plain Spark tables cannot delete rows, so a batch is a partition, dropped once all of it may go. #}
{% macro spark__create_state_table(table, rows) -%}
    create table {{ table }} {{ file_format_clause() }} {{ tblproperties_clause() }} partitioned by (batch_id)
    {{ location_clause() }} {{ comment_clause() }} as {{ rows }}
{%- endmacro %}


{# Delta, Iceberg and Hudi are the other way round: they delete rows, and cannot drop a partition. #}
{% macro spark__forget(table, condition) %}
    {% set batches = run_query(
        'select batch_id, bool_and(' ~ condition ~ ') from ' ~ table ~ ' group by batch_id having bool_or(' ~ condition ~ ')'
    ).rows %}
    {% if batches and seqab.spark_format(table) in ['delta', 'iceberg', 'hudi'] %}
        {% do seqab.default__forget(table, condition) %}
    {% else %}
        {% for id, is_whole in batches if is_whole %}
            {% call statement('forget') %}alter table {{ table }} drop partition (batch_id = {{ id }}){% endcall %}
        {% endfor %}
    {% endif %}
{% endmacro %}


{# Asked of the table, since a catalog can set the format with no dbt config. #}
{% macro spark_format(table) %}
    {% for row in run_query('describe table extended ' ~ table) if row[0] == 'Provider' %}
        {{ return(row[1] | lower) }}
    {% endfor %}
{% endmacro %}

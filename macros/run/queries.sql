{# Rows of a query on one of the package's tables; none while dbt parses, or before this release has run. #}
{% macro query(relation, sql) %}
    {% set run = seqab.own_model('seqab_int_run') %}
    {% if seqab.is_building() or (run and adapter.get_relation(run.database, run.schema, run.alias) and load_relation(relation)) %}
        {{ return(run_query(sql).rows) }}
    {% endif %}
    {{ return([]) }}
{% endmacro %}


{% macro query_value(relation, sql) %}
    {% set rows = seqab.query(relation, sql) %}
    {{ return(rows[0][0] if rows else none) }}
{% endmacro %}

{# Questions about relations that dbt's own cache answers wrongly, or not at all. #}

{# Whether a query could select from `relation`, whose unquoted `parts` are two or three. #}
{% macro is_readable(relation, parts) %}
    {{ return(adapter.dispatch('is_readable', 'seqab')(relation, parts)) }}
{% endmacro %}

{# Names match in any letter case, and a catalog that is not DuckDB's own may not list its tables. #}
{% macro default__is_readable(relation, parts) %}
    {% set names = [] %}
    {% for part in parts %}{% do names.append('lower(' ~ seqab.literal(part) ~ ')') %}{% endfor %}
    {% set foreign = "select 1 from duckdb_databases() where type <> 'duckdb' and lower(database_name) = " ~ names[0] %}
    {% set listed %}
        select 1 from information_schema.tables
        where lower(table_name) = {{ names[-1] }} and {% if parts | length == 3 -%}
            lower(table_catalog) = {{ names[0] }} and lower(table_schema) = {{ names[1] }}
        {%- else -%}
            {{ names[0] }} in (lower(table_catalog), lower(table_schema))
        {%- endif %}
    {% endset %}
    {{ return(run_query(foreign ~ ' union all ' ~ listed).rows | length > 0) }}
{% endmacro %}


{# The schemas that hold a readable table with the database and name of `table`. #}
{% macro schemas_with(table) %}{{ return(adapter.dispatch('schemas_with', 'seqab')(table)) }}{% endmacro %}

{% macro default__schemas_with(table) %}
    {{ return(run_query(
        'select schema_name from duckdb_tables() where table_name = ' ~ seqab.literal(table.identifier)
        ~ ' and database_name = ' ~ seqab.literal(table.database)
    ).rows | map('first') | list) }}
{% endmacro %}


{% macro column_names(sql) %}
    {% set columns = adapter.get_column_schema_from_query('select * from (' ~ sql ~ ') as query limit 0') %}
    {{ return(columns | map(attribute='name') | list) }}
{% endmacro %}

{% macro generate_schema_name(custom_schema_name, node) %}{{ var('scratch_schema') }}{% endmacro %}


{% macro drop_scratch_schema() %}
    {% do adapter.drop_schema(api.Relation.create(database=target.database if seqab.engine().has_databases else none, schema=var('scratch_schema'))) %}
{% endmacro %}

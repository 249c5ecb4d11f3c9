{% macro state_names() %}
    {{ return(['units', 'steps', 'moves', 'events', 'row_counts', 'archive', 'witnesses']) }}
{% endmacro %}


{# A state table, or none if it does not exist. Not a ref: models read it before it is written. #}
{% macro state_table(name) %}
    {% set node = graph.nodes.get('model.seqab.seqab_state_' ~ name) if execute else none %}
    {{ return(adapter.get_relation(node.database, node.schema, node.alias) if node else none) }}
{% endmacro %}


{% macro state_tables() %}
    {% set tables = [] %}
    {% for name in seqab.state_names() %}{% do tables.append(seqab.state_table(name)) %}{% endfor %}
    {{ return(tables) }}
{% endmacro %}


{#
  The committed rows of a state table, as a subquery, or none where this run has no use for them.
  A table that lacks one of `columns` was written under other settings, and holds nothing current.
#}
{% macro kept(name, batch, columns=[]) %}
    {% if batch.read_from_us is none %}
        {{ return(none) }}
    {% endif %}
    {% set table = seqab.state_table(name) %}
    {% if columns and columns | reject('in', seqab.column_names('select * from ' ~ table)) | list %}
        {{ return(none) }}
    {% endif %}
    {{ return('(select * from ' ~ table ~ ' where batch_id < ' ~ batch.id ~ ')') }}
{% endmacro %}


{% macro column_names(sql) %}
    {% set columns = adapter.get_column_schema_from_query('select * from (' ~ sql ~ ') as query limit 0') %}
    {{ return(columns | map(attribute='name') | list) }}
{% endmacro %}


{# Integer and text ids have a column each, so that a change of type needs no change of table. #}
{% macro state_unit_column() %}
    {{ return('unit_number' if seqab.has_integer_unit_ids() else 'unit_text') }}
{% endmacro %}


{% macro fingerprint(values) -%}
    md5(concat_ws('|'
        {%- for value in values %}, coalesce(md5({{ seqab.as_text(value) }}), ''){% endfor -%}
    ))
{%- endmacro %}


{# An input's name without its database, which for DuckDB is only the file's name. #}
{% macro input_identity(name) %}
    {{ return(seqab.literal(modules.re.sub('^"[^"]+"[.](?="[^"]+"[.])', '', seqab.input_relation(name) or ''))) }}
{% endmacro %}

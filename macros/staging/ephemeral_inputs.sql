{#
  An ephemeral input cannot be asked for its columns: dbt adds its SQL only after a model is rendered.
  So seqab_int_run, once it has that SQL, leaves an empty table with the same columns. That of the metrics has
  their rows too, because their filters are parsed while a model is rendered.
#}

{% macro ephemeral_columns_table(name) %}
    {% set run = seqab.own_model('seqab_int_run') %}
    {% set suffix = 'source_' ~ local_md5(name)[:8] if '.' in name else name %}
    {{ return(api.Relation.create(run.database, run.schema, run.alias ~ '_' ~ suffix, type='table')) }}
{% endmacro %}


{# A post-hook. It returns no SQL. #}
{% macro note_ephemeral_columns() %}
    {% for name in seqab.input_names() if seqab.is_building() and '__dbt__cte__' in (seqab.input_relation(name) or '') %}
        {% set table = seqab.ephemeral_columns_table(name) %}
        {% call statement('drop_columns') %}drop table if exists {{ table }}{% endcall %}
        {% call statement('note_columns') %}
            create table {{ table }} {{ seqab.engine().table_options }} as
            with {{ model.extra_ctes | map(attribute='sql') | join(', ') }}
            select * from {{ seqab.input_relation(name) }} where {{ 'true' if name == 'metrics' else 'false' }}
        {% endcall %}
    {% endfor %}
{% endmacro %}

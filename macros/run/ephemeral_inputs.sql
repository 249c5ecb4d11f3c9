{#
  An ephemeral input cannot be asked for its columns: dbt adds its SQL only after a model is rendered.
  So seqab_int_run, once it has that SQL, leaves an empty table with the same columns. That of the metrics has
  their rows too, because their filters are parsed while a model is rendered.
#}

{# A var holds only the text that its ref gave, so dbt's prefix for such a CTE is the one sign. #}
{% macro is_ephemeral(relation) %}{{ return('__dbt__cte__' in (relation or '')) }}{% endmacro %}


{# What can be asked about an input: that table, or else the input itself. #}
{% macro stand_in(name, relation) %}
    {% if not seqab.is_ephemeral(relation) %}{{ return(relation) }}{% endif %}
    {% set run = seqab.own_model('seqab_int_run') %}
    {% set suffix = 'source_' ~ local_md5(name)[:8] if '.' in name else name %}
    {{ return(api.Relation.create(run.database, run.schema, run.alias ~ '_' ~ suffix, type='table')) }}
{% endmacro %}


{# A post-hook. It returns no SQL. #}
{% macro note_ephemeral_columns() %}
    {% for name in seqab.input_names() if seqab.is_building() and seqab.is_ephemeral(seqab.input_relation(name)) %}
        {% set table = seqab.stand_in(name, seqab.input_relation(name)) %}
        {% call statement('drop_columns') %}drop table if exists {{ table }}{% endcall %}
        {% call statement('note_columns') %}
            create table {{ table }} {{ seqab.engine().table_options }} as
            with {{ model.extra_ctes | map(attribute='sql') | join(', ') }}
            select * from {{ seqab.input_relation(name) }} where {{ 'true' if name == 'metrics' else 'false' }}
        {% endcall %}
    {% endfor %}
{% endmacro %}

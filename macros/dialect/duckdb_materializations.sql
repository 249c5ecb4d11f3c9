{#
  Internal models on DuckDB, in one atomic statement. dbt's own materializations take five or so,
  which doubles the time of a run on small data.
#}
{% materialization seqab_table, adapter='duckdb' %}
    {{ return(seqab.replace_relation('table')) }}
{% endmaterialization %}

{% materialization seqab_view, adapter='duckdb' %}
    {{ return(seqab.replace_relation('view')) }}
{% endmaterialization %}


{% macro replace_relation(type) %}
    {% set relation = this.incorporate(type=type) %}
    {% set existing = load_cached_relation(this) %}
    {% if existing and existing.type != type %}
        {% do adapter.drop_relation(existing) %}
    {% endif %}
    {# The package's own two hooks run no SQL here, so only a further one needs a transaction. #}
    {% set has_hooks = pre_hooks | length + post_hooks | length > 2 or config.get('persist_docs') %}
    {% do run_hooks(pre_hooks, inside_transaction=false) %}
    {% do run_hooks(pre_hooks) %}
    {% call statement('main', auto_begin=has_hooks) %}
        create or replace {{ type }} {{ relation }} as {{ sql }}
    {% endcall %}
    {% do run_hooks(post_hooks) %}
    {% if config.get('persist_docs') %}{% do persist_docs(relation, model) %}{% endif %}
    {% if has_hooks %}{% do adapter.commit() %}{% endif %}
    {% do run_hooks(post_hooks, inside_transaction=false) %}
    {{ return({'relations': [relation]}) }}
{% endmacro %}

{# Appends the model's rows to its table as this run's batch. Never replaces, even in a full refresh. #}
{% materialization seqab_state, default %}
    {% if not seqab.uses_state() or seqab.settling().is_left_alone %}
        {% if seqab.uses_state() and model.name == 'seqab_state_ledger' %}
            {% do log('seqab: the state is left as it is, since seqab_as_of is before that of the last run.', info=true) %}
        {% endif %}
        {% call noop_statement('main', 'left as it is') %}{% endcall %}
        {{ return({'relations': []}) }}
    {% endif %}

    {% set table, batch = this.incorporate(type='table'), seqab.batch() %}
    {% set rows = seqab.as_batch(sql, batch) %}
    {% set existing = load_cached_relation(this) %}
    {% do run_hooks(pre_hooks, inside_transaction=false) %}
    {% do run_hooks(pre_hooks) %}

    {% if existing and not existing.is_view %}
        {% do seqab.append_batch(table, rows, batch) %}
    {% else %}
        {# dbt clone leaves a view, through which a write would reach another target's state. #}
        {% if existing %}{% do adapter.drop_relation(existing) %}{% endif %}
        {% call statement('main') %}{{ seqab.create_state_table(table, rows) }}{% endcall %}
        {% do create_indexes(table) %}
    {% endif %}

    {% do run_hooks(post_hooks) %}
    {% if model.name == 'seqab_state_ledger' %}
        {% do seqab.forget_replaced_state(table, batch) %}
    {% endif %}
    {% do apply_grants(table, config.get('grants'), should_revoke=existing is not none) %}
    {% do persist_docs(table, model) %}
    {% do adapter.commit() %}
    {% do run_hooks(post_hooks, inside_transaction=false) %}
    {{ return({'relations': [table]}) }}
{% endmaterialization %}


{# A view or a table, which only the run can tell. #}
{% materialization seqab_units, adapter='duckdb' %}
    {{ return(seqab.replace_relation(seqab.units_relation_type())) }}
{% endmaterialization %}

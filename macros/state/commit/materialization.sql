{# Appends the model's rows to its table as this run's batch. Never replaces, even in a full refresh. #}
{% materialization seqab_state, default %}
    {% if not seqab.uses_state() %}
        {% call noop_statement('main', 'left as it is') %}{% endcall %}
        {{ return({'relations': []}) }}
    {% endif %}

    {% set table, batch = this.incorporate(type='table'), seqab.batch() %}
    {% set rows = 'select *, cast(' ~ batch.batch_id ~ ' as bigint) as batch_id from (' ~ sql ~ '\n) as new_rows' %}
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


{% macro append_batch(table, rows, batch) %}
    {# What a killed run left behind. #}
    {% do seqab.forget(table, 'batch_id >= ' ~ batch.batch_id) %}
    {% set columns = seqab.column_names(rows) %}
    {# A newer format, a new segment, or another type of unit id. #}
    {% for column in columns | reject('in', seqab.column_names('select * from ' ~ table)) %}
        {% set type = seqab.state_type(column) %}
        {% set type = {'text': dbt.type_string(), 'double': seqab.engine().double_type}.get(type, type) %}
        {% call statement('add_column') %}alter table {{ table }} add column {{ column }} {{ type }}{% endcall %}
    {% endfor %}
    {% call statement('main') %}insert into {{ table }} ({{ columns | join(', ') }}) {{ rows }}{% endcall %}
{% endmacro %}


{# Once the new ledger stands, nothing that it does not name can be read again. #}
{% macro forget_replaced_state(ledger, batch) %}
    {% set query %}
        select distinct build_id
        from (
            select build_id from {{ ledger }}
            union all
            select build_id from {{ seqab.own_table('seqab_int_builds') }} where kind <> 'archive'
        ) as known
        where build_id not in (select build_id from {{ ledger }} where batch_id = {{ batch.batch_id }})
    {% endset %}
    {% set dead = run_query(query).rows | map('first') | map('int') | list %}
    {% for name in seqab.state_names() if dead %}
        {% do seqab.forget(seqab.state_table(name), 'build_id in (' ~ dead | join(', ') ~ ')') %}
    {% endfor %}
    {% do seqab.forget(seqab.state_table('events'), 'needed_until_us < ' ~ batch.settled_us) %}
    {% do seqab.forget(ledger, 'batch_id < ' ~ batch.batch_id) %}
{% endmacro %}


{% macro create_state_table(table, rows) %}
    {{ return(adapter.dispatch('create_state_table', 'seqab')(table, rows)) }}
{% endmacro %}

{% macro default__create_state_table(table, rows) -%}
    create table {{ table }} as {{ rows }}
{%- endmacro %}


{% macro forget(table, condition) %}{{ return(adapter.dispatch('forget', 'seqab')(table, condition)) }}{% endmacro %}

{% macro default__forget(table, condition) %}
    {% call statement('forget') %}delete from {{ table }} where {{ condition }}{% endcall %}
{% endmacro %}

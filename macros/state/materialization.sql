{# Appends the model's rows to its table as this run's batch. Never replaces, even in a full refresh. #}
{% materialization seqab_state, default %}
    {% set table = this.incorporate(type='table') %}
    {% set batch = seqab.batch() %}
    {% set rows = 'select *, cast(' ~ batch.id ~ ' as bigint) as batch_id from (' ~ sql ~ '\n) as new_rows' %}

    {% if load_cached_relation(this) is none %}
        {% call statement('main') %}{{ seqab.create_state_table(table, rows) }}{% endcall %}
    {% else %}
        {# What a killed run left behind. #}
        {% do seqab.forget(table, 'batch_id >= ' ~ batch.id) %}
        {% set columns = seqab.column_names(rows) %}
        {% set existing = seqab.column_names('select * from ' ~ table) %}
        {% for column in columns if column not in existing %}
            {% set type = 'bigint' if column == 'unit_number' else dbt.type_string() %}
            {% call statement('add_column') %}alter table {{ table }} add column {{ column }} {{ type }}{% endcall %}
        {% endfor %}
        {% call statement('main') %}insert into {{ table }} ({{ columns | join(', ') }}) {{ rows }}{% endcall %}
    {% endif %}

    {% do run_hooks(post_hooks) %}
    {% if model.name == 'seqab_state_ledger' %}
        {% do seqab.forget_replaced_state(table, batch) %}
    {% endif %}
    {% do adapter.commit() %}
    {{ return({'relations': [table]}) }}
{% endmaterialization %}


{# Once the new ledger stands, nothing that it does not name can be read again. #}
{% macro forget_replaced_state(ledger, batch) %}
    {% set query %}
        select build_id from {{ ledger }}
        union
        select build_id from {{ ref('seqab_int_builds') }} where kind <> 'archive'
        except
        select build_id from {{ ledger }} where batch_id = {{ batch.id }}
    {% endset %}
    {% set dead = run_query(query).rows | map('first') | map('int') | list %}
    {% for name in seqab.state_names() if dead %}
        {% do seqab.forget(seqab.state_table(name), 'build_id in (' ~ dead | join(', ') ~ ')') %}
    {% endfor %}
    {% do seqab.forget(seqab.state_table('events'), 'needed_until_us < ' ~ batch.settled_us) %}
    {% do seqab.forget(ledger, 'batch_id < ' ~ batch.id) %}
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

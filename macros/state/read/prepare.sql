{# Stops if the state is not fit for this run, or else makes it so. #}
{% macro prepare_state() %}
    {% if seqab.is_building() and seqab.keeps_state() and seqab.engine().is_preview %}
        {% do seqab.stop(
            'the adapter ' ~ seqab.engine_name() ~ ' is a preview, on which incremental runs are not tested. Set seqab_incremental to false.'
        ) %}
    {% endif %}
    {% for name in seqab.state_names() + ['ledger'] if seqab.is_building() and seqab.own_model('seqab_state_' ~ name) %}
        {% do seqab.check_state_is_appended(seqab.own_model('seqab_state_' ~ name)) %}
    {% endfor %}
    {% if seqab.is_building() and seqab.keeps_state() and not seqab.own_model('seqab_state_ledger') %}
        {% do seqab.stop(
            'seqab_incremental is true, but +enabled: false in your dbt_project.yml switches off seqab_state_ledger,'
            ~ ' without which no state is kept. Remove that setting, or set seqab_incremental to false.'
        ) %}
    {% endif %}
    {% if seqab.is_building() and seqab.uses_state() %}
        {% set columns = {} %}
        {% for name in ['ledger'] + seqab.state_names() if seqab.state_table(name) %}
            {% do columns.update({name: seqab.column_names('select * from ' ~ seqab.state_table(name))}) %}
        {% endfor %}
        {% if 'batch_id' in columns.get('ledger', []) %}{% do seqab.check_state_format() %}{% endif %}
        {% do seqab.check_state_owner() %}
        {% do seqab.clear_damaged_state(columns) %}
    {% endif %}
{% endmacro %}


{% macro check_state_is_appended(node) %}
    {% if node.config.materialized != 'seqab_state' %}{% do seqab.refuse_materialization(node, 'would overwrite the stored state') %}{% endif %}
{% endmacro %}


{% macro check_state_format() %}
    {% set ledger = seqab.state_table('ledger') %}
    {% set version = run_query('select max(format_version) from ' ~ ledger).rows[0][0] or 0 %}
    {% if version > seqab.state_format_version() %}
        {% do seqab.stop(
            ledger ~ ' holds state of format ' ~ version ~ ', and this release reads up to format '
            ~ seqab.state_format_version() ~ '. Upgrade seqab, or set seqab_incremental to false.'
        ) %}
    {% endif %}
{% endmacro %}


{# The ledger names the schema that it was written in, and that of its target. A copy in another schema is free to use. #}
{% macro check_state_owner() %}
    {% set ledger, node = seqab.state_table('ledger'), seqab.own_model('seqab_state_ledger') %}
    {% set last = seqab.last_commit(ledger) %}
    {% if not seqab.setting('adopt_state') and last and last.schema == node.schema and last.owner != target.schema %}
        {% do seqab.stop(
            ledger ~ ' is the state of the target with schema ' ~ last.owner ~ ', and this target has schema '
            ~ target.schema ~ '. Make generate_schema_name give each target its own schema. If the target was only'
            ~ ' renamed, run once with --vars "{seqab_adopt_state: true}".'
        ) %}
    {% elif not ledger and not seqab.is_full_refresh() %}
        {% set wanted = api.Relation.create(node.database, node.schema, node.alias) %}
        {% for schema in seqab.schemas_with(wanted) if schema | lower != node.schema | lower %}
            {% set other = seqab.last_commit(wanted.replace_path(schema=schema)) or {} %}
            {# Format 1 names no owner. #}
            {% if other.get('owner', schema) == target.schema %}
                {% do seqab.stop(
                    'the state of this target is in the schema ' ~ schema ~ ', but +schema or generate_schema_name now puts it in '
                    ~ node.schema ~ '. Undo that, or move the seqab_state_ tables there. To start afresh from the raw rows'
                    ~ ' that remain, run with --full-refresh.'
                ) %}
            {% endif %}
        {% endfor %}
    {% endif %}
{% endmacro %}


{# `columns` has those of each state table that exists. One with no batch_id was overwritten by something else. #}
{% macro clear_damaged_state(columns) %}
    {% set damaged, needed = [], seqab.state_names(seqab.last_commit(seqab.state_table('ledger'))) %}
    {% for name in ['ledger'] + seqab.state_names() %}
        {% if (name in columns or ('ledger' in columns and name in needed)) and 'batch_id' not in columns.get(name, []) %}
            {% do damaged.append(name) %}
        {% endif %}
    {% endfor %}
    {% if damaged and not seqab.is_full_refresh() %}
        {% do seqab.stop(
            'the state is damaged: seqab_state_' ~ damaged | join(', seqab_state_') ~ ' was dropped or overwritten.'
            ~ ' Restore the state tables from a backup, or run dbt run --full-refresh, with no +full_refresh: false,'
            ~ ' to build them again from the raw rows. If some of those are gone, set seqab_accept_loss too.'
        ) %}
    {% endif %}
    {# The ledger must not name an archive that is gone. #}
    {% set dropped = damaged + (['ledger'] if 'archive' in damaged or 'witnesses' in damaged else []) %}
    {% for name in dropped | unique if name in columns %}
        {% do adapter.drop_relation(seqab.state_table(name)) %}
    {% endfor %}
{% endmacro %}

{# A config in the user's dbt_project.yml beats the package's own, even one at the top of `models:`. #}

{% macro check_inherited_configs() %}
    {% for node in graph.nodes.values() if node.package_name == 'seqab' and node.resource_type == 'model' %}
        {% do seqab.check_materialization(node) %}
    {% endfor %}
    {% if seqab.infers_in_sql() and seqab.own_model('seqab_plans') %}
        {% do seqab.stop(
            '+enabled: true in your dbt_project.yml switches on seqab_plans and other models that need DuckDB and its'
            ~ ' plugin. Remove it from the package. To leave seqab out of a run, use --exclude package:seqab.'
        ) %}
    {% elif seqab.keeps_state() and not seqab.own_model('seqab_state_ledger') %}
        {% do seqab.stop(
            'seqab_incremental is true, but +enabled: false in your dbt_project.yml switches off seqab_state_ledger,'
            ~ ' without which no state is kept. Remove that setting, or set seqab_incremental to false.'
        ) %}
    {% endif %}
{% endmacro %}


{% macro check_materialization(node) %}
    {% set given = node.config.materialized %}
    {% if given not in seqab.sound_materializations(node) %}
        {% set harm = 'would overwrite the stored state' if node.name.startswith('seqab_state_')
            else 'would count rows twice' if given == 'incremental'
            else 'would compute it again for every query on it, and stall the run' %}
        {% do seqab.stop(
            '+materialized: ' ~ given ~ ' in your dbt_project.yml also applies to ' ~ node.name ~ ', and ' ~ harm
            ~ '. Move that setting under your own project\'s name, as in models: {' ~ project_name ~ ': {+materialized: '
            ~ given ~ '}}.'
        ) %}
    {% endif %}
{% endmacro %}


{% macro sound_materializations(node) %}
    {% if node.name.startswith('seqab_state_') %}
        {{ return(['seqab_state']) }}
    {% endif %}
    {% set folder = node.fqn[1] %}
    {% set own = (seqab.own_model(node.name).config_call_dict or {}).get('materialized', 'table') %}
    {% set is_light = own in ['ephemeral', 'view', 'seqab_view'] or (folder in ['staging', 'marts'] and node.name != 'seqab_moments') %}
    {{ return(['table', 'seqab_table', own] + (['view'] if is_light else [])) }}
{% endmacro %}

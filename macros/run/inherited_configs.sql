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
    {% endif %}
{% endmacro %}


{% macro check_materialization(node) %}
    {% set given = node.config.materialized %}
    {% set own = (seqab.own_model(node.name).config_call_dict or {}).get('materialized', 'table') %}
    {% set is_light = own in ['ephemeral', 'view', 'seqab_view'] or (node.fqn[1] in ['staging', 'marts'] and node.name != 'seqab_moments') %}
    {% if given not in ['table', 'seqab_table', own] and not (given == 'view' and is_light) %}
        {% do seqab.refuse_materialization(
            node, 'would compute it again for every query on it, and stall the run' if given in ['view', 'ephemeral'] else 'could count rows twice'
        ) %}
    {% endif %}
{% endmacro %}


{% macro refuse_materialization(node, harm) %}
    {% set given = node.config.materialized %}
    {% do seqab.stop(
        '+materialized: ' ~ given ~ ' in your dbt_project.yml also applies to ' ~ node.name ~ ', and ' ~ harm
        ~ '. Move that setting under your own project\'s name, as in models: {' ~ project_name ~ ': {+materialized: '
        ~ given ~ '}}.'
    ) %}
{% endmacro %}

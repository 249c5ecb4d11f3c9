{# A table of a var that names several is the input `<the var>.<its name>`, such as `sources.orders`. #}
{% macro input_names() %}
    {% set names = [
        'experiments', 'metrics', 'experiment_metrics', 'arms', 'exclusions', 'exposures', 'events', 'summaries',
        'imported_moments', 'imported_pair_moments', 'imported_stratum_units', 'warnings'
    ] %}
    {% for kind in seqab.table_vars() %}
        {% for name in seqab.table_settings(kind) %}{% do names.append(kind ~ '.' ~ name) %}{% endfor %}
    {% endfor %}
    {{ return(names) }}
{% endmacro %}


{# dbt knows this as it parses, so a model may be disabled by it. #}
{% macro has_input(name) %}{{ return(true if seqab.read_var(name) else false) }}{% endmacro %}

{% macro has_summaries() %}{{ return(seqab.has_input('summaries') or seqab.has_input('imported_moments')) }}{% endmacro %}


{# The relation that the var seqab_<name> points at, or none. #}
{% macro input_relation(name) %}
    {% set value = seqab.table_relation(*name.split('.', 1)) if '.' in name else seqab.read_var(name) %}
    {% if not value %}
        {{ return(none) }}
    {% endif %}
    {% set text = value | string | trim %}
    {% set is_model_name = modules.re.fullmatch('\\w+', text) and not seqab.is_ephemeral(text) %}
    {{ return(ref(text) | string if is_model_name else text) }}
{% endmacro %}

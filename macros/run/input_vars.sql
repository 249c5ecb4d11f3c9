{# A source is the input `sources.<its name>`. #}
{% macro input_names() %}
    {% set names = [
        'experiments', 'metrics', 'experiment_metrics', 'arms', 'exposures', 'events', 'summaries', 'imported_moments',
        'warnings'
    ] %}
    {% for name in seqab.source_settings() %}{% do names.append('sources.' ~ name) %}{% endfor %}
    {{ return(names) }}
{% endmacro %}


{# dbt knows this as it parses, so a model may be disabled by it. #}
{% macro has_input(name) %}{{ return(true if seqab.read_var(name) else false) }}{% endmacro %}

{% macro has_summaries() %}{{ return(seqab.has_input('summaries') or seqab.has_input('imported_moments')) }}{% endmacro %}


{# The relation that the var seqab_<name> points at, or none. #}
{% macro input_relation(name) %}
    {% set value = seqab.source_relation(name.split('.', 1)[1]) if '.' in name else seqab.read_var(name) %}
    {% if not value %}
        {{ return(none) }}
    {% endif %}
    {% set text = value | string | trim %}
    {% set is_model_name = modules.re.fullmatch('\\w+', text) and not seqab.is_ephemeral(text) %}
    {{ return(ref(text) | string if is_model_name else text) }}
{% endmacro %}

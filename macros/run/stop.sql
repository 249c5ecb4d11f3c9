{# Fails the model, not the parse: a broken seqab set-up must not block the user's other models. #}
{% macro stop(message) %}
    {% if execute %}
        {% do exceptions.raise_compiler_error('seqab: ' ~ message) %}
    {% endif %}
{% endmacro %}

{#
  dbt seed types an ISO time as a timestamp with no zone, and loses its offset on the way.
  These are the time columns of a configuration input to which that may have happened.
#}
{% macro columns_with_lost_offsets(input) %}
    {% set names = [] %}
    {% set seed = seqab.seed_of(input.name) if input.name else none %}
    {% for name in input.known_columns if seed and name.endswith('_at') and input.columns.get(name, {}).kind == 'timestamp' %}
        {% if seqab.file_may_match(seed.root_path ~ '/' ~ seed.original_file_path, ':[0-9.]+ ?[-+]([1-9]|0[1-9]|00:?[1-9])') %}
            {% do names.append(name) %}
        {% endif %}
    {% endfor %}
    {{ return(names) }}
{% endmacro %}

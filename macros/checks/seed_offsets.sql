{#
  dbt seed types an ISO time as a timestamp with no zone, and loses its offset on the way.
  These are the time columns of a configuration input to which that may have happened.
#}
{% macro columns_with_lost_offsets(input) %}
    {% set names = [] %}
    {% if execute %}
        {% for seed in graph.nodes.values() if seed.resource_type == 'seed' and seed.relation_name == input.name %}
            {% for name in input.known_columns if name.endswith('_at') and input.columns.get(name, {}).kind == 'timestamp' %}
                {% if seqab.file_may_match(seed.root_path ~ '/' ~ seed.original_file_path, ':[0-9.]+ ?[-+]([1-9]|0[1-9]|00:?[1-9])') %}
                    {% do names.append(name) %}
                {% endif %}
            {% endfor %}
        {% endfor %}
    {% endif %}
    {{ return(names) }}
{% endmacro %}

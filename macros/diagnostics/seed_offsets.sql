{#
  dbt seed types an ISO time as a timestamp with no zone, and loses its offset on the way.
  These are the time columns of seqab_experiments to which that may have happened.
#}
{% macro columns_with_lost_offsets(input) %}
    {% set suspects = [] %}
    {% if execute %}
        {% for seed in graph.nodes.values() if seed.resource_type == 'seed' and seed.relation_name == input.name %}
            {% for name in ['started_at', 'ended_at'] if input.columns.get(name, {}).kind == 'timestamp' %}
                {% if seqab.may_have_offsets(seed.root_path ~ '/' ~ seed.original_file_path) %}
                    {% do suspects.append(name) %}
                {% endif %}
            {% endfor %}
        {% endfor %}
    {% endif %}
    {{ return(suspects) }}
{% endmacro %}


{% macro may_have_offsets(path) %}{{ return(adapter.dispatch('may_have_offsets', 'seqab')(path)) }}{% endmacro %}

{# A warehouse cannot open the file. #}
{% macro default__may_have_offsets(path) %}{{ return(true) }}{% endmacro %}

{% macro duckdb__may_have_offsets(path) %}
    {% set pattern = ':[0-9.]+ ?[-+]([1-9]|0[1-9]|00:?[1-9])' %}
    {{ return(run_query(
        'select 1 from read_text(' ~ seqab.literal(path) ~ ") where regexp_matches(content, '" ~ pattern ~ "')"
    ).rows | length > 0) }}
{% endmacro %}

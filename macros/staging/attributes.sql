{#
  Each table of seqab_attributes that has a segment, as seqab.input gives it. It also has its `label`, its `ids` by unit
  type, its two `times` and its `segments` by their columns' names. If one of those is wrong, it has an `error` and a `code`.
#}
{% macro attribute_inputs() %}
    {% set tables = [] %}
    {% for name, segments in seqab.segments() | selectattr('table') | groupby('table') %}
        {% set own, input = seqab.table_settings('attributes')[name], seqab.input('attributes.' ~ name) %}
        {% set ids = seqab.named_columns(input, seqab.id_names(own.unit_id)) %}
        {% set times = seqab.named_columns(input, {'from': own.valid_from or none, 'until': own.valid_to or none}) %}
        {% set values = seqab.named_columns(input, dict(zip(segments | map(attribute='column'), segments | map(attribute='name')))) %}
        {% do tables.append(dict(
            input, label=name, ids=ids, times=times, segments=values,
            **seqab.table_error('attributes', name, own, [ids, times, values])
        )) %}
    {% endfor %}
    {{ return(tables) }}
{% endmacro %}


{# Whether a table of attributes has ids for an experiment of this `unit_type`. #}
{% macro has_ids_for(table, unit_type) -%}
    {{ 'true' if '' in table.ids else "coalesce(lower(%s), '') in %s" % (unit_type, seqab.text_list(table.ids | list)) }}
{%- endmacro %}

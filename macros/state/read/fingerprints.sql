{# A setting that is newer than format 1 goes in `if_set`, so that configuration without it keeps its fingerprint. #}
{% macro fingerprint(values, if_set=[], more="''") -%}
    {%- set pieces = [] -%}
    {%- for value in values %}{% do pieces.append("coalesce(%s, '')" % dbt.hash(value)) %}{% endfor -%}
    {%- set pieces = [pieces | join(" || '|' || ")] -%}
    {%- for value in if_set %}{% do pieces.append(seqab.if_set(seqab.literal(value), value)) %}{% endfor -%}
    {{ dbt.hash((pieces + [more]) | join(' || ')) }}
{%- endmacro %}

{% macro if_set(label, value) %}coalesce('|' || {{ label }} || ' ' || {{ dbt.hash(value) }}, ''){% endmacro %}


{#
  An input's name in the state. Another quoting of the name that the state was built from is the same input,
  so it keeps that spelling.
#}
{% macro input_identity(name) %}
    {% set spelling, stored = seqab.without_database(seqab.input_relation(name) or ''), seqab.batch()[name ~ '_name'] %}
    {{ return(seqab.literal(stored if stored is string and seqab.unquoted(stored) == seqab.unquoted(spelling) else spelling)) }}
{% endmacro %}

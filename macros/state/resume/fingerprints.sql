{# A setting that is newer than format 1 goes in `if_set`, so that configuration without it keeps its fingerprint. #}
{% macro fingerprint(values, if_set=[]) -%}
    md5(concat_ws('|'
        {%- for value in values %}, coalesce(md5({{ seqab.as_text(value) }}), ''){% endfor -%}
        {%- for value in if_set %}, '{{ value }} ' || md5({{ seqab.as_text(value) }}){% endfor -%}
    ))
{%- endmacro %}


{#
  An input's name in the state. Another quoting of the name that the state was built from is the same input,
  so it keeps that spelling.
#}
{% macro input_identity(name, relation) %}
    {% set spelling = seqab.without_database(relation or '') %}
    {% set stored = seqab.batch().spellings.get(name, spelling) %}
    {{ return(seqab.literal(stored if seqab.unquoted(stored) == seqab.unquoted(spelling) else spelling)) }}
{% endmacro %}

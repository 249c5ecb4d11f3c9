{# Where the fastest plan on one machine is not the safe plan on a cluster. #}

{# DuckDB sorts raw events faster than it groups them. Elsewhere, grouping first bounds a unit's rows. #}
{% macro sorts_raw_events() %}
    {{ return(target.type == 'duckdb' and not seqab.keeps_state()) }}
{% endmacro %}


{# What a unit's events are sorted by. A row number is far narrower than a text id. #}
{% macro unit_key() -%}
    {{ 'rowid' if seqab.sorts_raw_events() and not seqab.has_integer_unit_ids() else 'unit_id' }}
{%- endmacro %}


{# The materialization of an internal table or view. #}
{% macro internal(type) %}
    {{ return('seqab_' ~ type if target.type == 'duckdb' else type) }}
{% endmacro %}


{% macro infers_in_sql() %}
    {{ return(target.type != 'duckdb' or seqab.setting('sql_inference')) }}
{% endmacro %}

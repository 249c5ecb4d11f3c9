{# The ways to make rows: from literals, and from an array. #}

{# A relation of `rows`, each a list of SQL literals whose NULLs have a type, with these column `names`. #}
{% macro values_of(names, rows) %}{{ return(adapter.dispatch('values_of', 'seqab')(names, rows)) }}{% endmacro %}
{% macro default__values_of(names, rows) -%}
    (values {% for row in rows %}({{ row | join(', ') }}){{ ',\n' if not loop.last }}{% endfor %}) as literals ({{ names | join(', ') }})
{%- endmacro %}

{# After a CTE's `as`, where it is read twice and is only a scan. DuckDB would otherwise keep a copy of it. #}
{% macro read_in_place() %}{{ return('not materialized' if seqab.engine().has_fast_paths else '') }}{% endmacro %}

{# An array of the integers from `low` through `high`. #}
{% macro integer_array(low, high) %}{{ return(adapter.dispatch('integer_array', 'seqab')(low, high)) }}{% endmacro %}
{% macro default__integer_array(low, high) %}{{ seqab.not_supplied('integer_array') }}{% endmacro %}

{% macro array_of(values) %}{{ return(adapter.dispatch('array_of', 'seqab')(values | join(',\n'))) }}{% endmacro %}
{% macro default__array_of(values) %}array[{{ values }}]{% endmacro %}

{# A query for each row of `relation`, once for every integer in its `array`, which becomes the column `name`. #}
{% macro with_elements(relation, array, name) %}
    {{ return(adapter.dispatch('with_elements', 'seqab')(relation, array, name)) }}
{% endmacro %}
{% macro default__with_elements(relation, array, name) -%}
    select arrays.*, elements.{{ name }} from {{ relation }} as arrays cross join unnest({{ array }}) as elements ({{ name }})
{%- endmacro %}

{# For users' copies of an earlier demo: in a select list with no `from`, a row for each integer. #}
{% macro integers(low, high) %}{{ return(adapter.dispatch('integers', 'seqab')(seqab.integer_array(low, high))) }}{% endmacro %}
{% macro default__integers(array) %}unnest({{ array }}){% endmacro %}

{# For an engine that `counts_in_maps`: the count that a unit `gained` in a period from these `events`, and what it `reached`. #}
{% macro counts_by_period(events) %}{{ return(adapter.dispatch('counts_by_period', 'seqab')(events)) }}{% endmacro %}
{% macro default__counts_by_period(events) %}{{ seqab.not_supplied('counts_by_period') }}{% endmacro %}

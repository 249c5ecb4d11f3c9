{# The columns of this model's contract with no rows, for a public table whose feature is not in use. #}
{% macro no_rows() -%}
    select
        {%- for column in model.columns.values() %}
        {{ seqab.as_type('null', 'text' if column.data_type == 'string' else column.data_type) }} as {{ column.name }}{{ ',' if not loop.last }}
        {%- endfor %}
    from {{ seqab.no_row() }}
{%- endmacro %}

{# The columns of this model's contract with no rows, for a public table whose feature is not in use. #}
{% macro no_rows() -%}
    {%- do seqab.cache().update({('has_no_rows', model.name): true}) if execute -%}
    select
        {%- for column in model.columns.values() %}
        {{ seqab.as_type('null', 'text' if column.data_type == 'string' else column.data_type) }} as {{ column.name }}{{ ',' if not loop.last }}
        {%- endfor %}
    from {{ seqab.no_row() }}
{%- endmacro %}


{# In place of a long ephemeral model that nothing reads in this run. dbt compiles it all the same, and parses its SQL. #}
{% macro unused() %}select 1 as unused{% endmacro %}

{% macro time_hint() -%}
    Write times year first, as in 2026-03-04 09:30:00, or cast the column to a timestamp.
{%- endmacro %}


{% macro number_hint() -%}
    Write numbers with a decimal point and no thousands separator, as in 1744.50, and unknown ones as NULL.
{%- endmacro %}


{# dbt seed reads 007 as the number 7 before the package sees it. #}
{% macro without_zeros(id) -%}
    {{ seqab.replace_matches(id, '^0+', '') }}
{%- endmacro %}


{% macro lost_zeros_hint() -%}
    ' The two differ only in leading zeros, which dbt seed drops: set that column to text under column_types.'
{%- endmacro %}


{% macro stray_hint() -%}
    dated before 1990 or in the future. Look for a broken clock or a default value.
{%- endmacro %}


{# Whether so many cells cannot be read that a result from the rest would mislead. #}
{% macro is_too_unreadable(rows, share) -%}
    {{ rows }} >= 10 and {{ share }} > 0.1 + 1e-12
{%- endmacro %}

{# Each macro takes a column from seqab.input, which may be absent, and gives SQL of one type. #}

{% macro read_text(column) -%}
    {{ seqab.number_text(column.sql) if column and column.kind == 'number' else seqab.as_text(column.sql if column else 'null') }}
{%- endmacro %}


{% macro read_name(column) -%}
    nullif(trim({{ seqab.read_text(column) }}), '')
{%- endmacro %}


{# Spreadsheets also pad with tabs, carriage returns, no-break spaces and byte-order marks. #}
{% macro read_cell(column) -%}
    {%- set padding = '[ \t\r\n\u00a0\ufeff]+' -%}
    nullif({{ seqab.replace_matches(seqab.read_text(column), '^' ~ padding ~ '|' ~ padding ~ '$', '') }}, '')
{%- endmacro %}


{# Text that is no number becomes NaN, to be counted with the other unusable values. #}
{% macro read_number(column) -%}
    {%- if not column -%}
        {{ seqab.as_double('null') }}
    {%- elif column.kind == 'boolean' -%}
        {{ seqab.as_double('cast(' ~ column.sql ~ ' as integer)') }}
    {%- elif column.kind in ['integer', 'number'] -%}
        {{ seqab.as_double(column.sql) }}
    {%- else -%}
        case
            when {{ seqab.read_name(column) }} is not null
                then coalesce({{ seqab.parse_double(seqab.read_name(column)) }}, {{ seqab.as_double("'NaN'") }})
        end
    {%- endif -%}
{%- endmacro %}


{# The number that a text spells in digits, or NULL. Engines differ in what else they would take for one. #}
{% macro read_plain_number(column) -%}
    {%- set text = seqab.read_name(column) -%}
    case when {{ seqab.matches(text, '[-+]?([0-9]{1,99}([.][0-9]{0,99})?|[.][0-9]{1,99})([eE][-+]?[0-9]{1,2})?') }} then {{ seqab.parse_double(text) }} end
{%- endmacro %}


{# False for NaN, and for values whose square would overflow. #}
{% macro is_finite(number) -%}
    (abs({{ number }}) < 1e100)
{%- endmacro %}


{# A cell as it was written, for a message about one that could not be read. #}
{% macro read_as_written(column) -%}
    {{ "nullif(trim(%s), '')" % seqab.as_text(column.sql) if column else seqab.as_text('null') }}
{%- endmacro %}


{# The text that a number is read from, or NULL where its type leaves nothing to read. #}
{% macro read_number_text(column) -%}
    {{ seqab.read_as_written(column if column and column.kind == 'text' else none) }}
{%- endmacro %}


{# A value of any type as text that differs exactly when the value does. #}
{% macro read_key(column) -%}
    {{ seqab.as_text(seqab.read_time_us(column)) if seqab.is_time_type(column.kind) else seqab.read_text(column) }}
{%- endmacro %}


{#
  Ids join as integers, which is much faster, if both inputs have integers, and else as text. Sources have no say,
  so that adding one changes no other id.
#}
{% macro has_integer_ids(exposures, events) %}
    {% set own = exposures.columns.get('unit_id', {}) %}
    {{ return(own.kind == events.columns.get('unit_id', own).kind == 'integer') }}
{% endmacro %}


{# Where integers are wanted, an id that does not spell one becomes a number that no unit has. #}
{% macro read_unit_id(column, as_integer) -%}
    {%- set text = "nullif(%s, '')" % seqab.read_text(column) -%}
    {%- if not as_integer -%}
        {{ text }}
    {%- elif not column or column.kind == 'integer' -%}
        cast({{ column.sql if column else 'null' }} as bigint)
    {%- else -%}
        case when {{ text }} is not null then coalesce(
            case when {{ seqab.matches(text, '0|-?[1-9][0-9]{0,18}') }} then
                case when abs({{ seqab.as_decimal(text, 38, 0) }}) <= {{ 2 ** 63 - 1 }} then cast({{ text }} as bigint) end
            end,
            {{ 1 - 2 ** 63 }}
        ) end
    {%- endif -%}
{%- endmacro %}

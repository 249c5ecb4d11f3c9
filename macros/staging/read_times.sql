{# Each macro reads a time column from seqab.input, which may be absent. #}

{% macro is_time_type(kind) %}{{ return(kind in ['date', 'timestamp', 'instant']) }}{% endmacro %}


{% macro read_time_us(column) -%}
    {%- if not column -%}
        cast(null as bigint)
    {%- elif seqab.is_time_type(column.kind) -%}
        {{ seqab.epoch_us(column.sql, column.kind) }}
    {%- else -%}
        {%- set text = seqab.read_name(column) -%}
        case
            when {{ seqab.matches(text, seqab.iso_time_pattern()) }}
                then {{ seqab.parse_time_us(seqab.complete_iso_time(text)) }}
            when {{ seqab.matches(text, seqab.year_first_pattern()) }}
                then {{ seqab.parse_time_us(seqab.year_first_as_iso(text)) }}
        end
    {%- endif -%}
{%- endmacro %}


{# The text that a time is read from, or NULL where its type leaves nothing to read. #}
{% macro read_time_text(column) -%}
    {{ seqab.read_as_written(column if column and not seqab.is_time_type(column.kind) else none) }}
{%- endmacro %}


{# Whether the cell holds a day and no time of day. #}
{% macro read_is_date(column) -%}
    {%- if not column or seqab.is_time_type(column.kind) -%}
        {{ 'true' if column and column.kind == 'date' else 'false' }}
    {%- else -%}
        {{ seqab.as_text(column.sql) }} not like '%:%'
    {%- endif -%}
{%- endmacro %}


{# Gives every time its seconds and an offset, or the engine would apply the connection's zone. #}
{% macro complete_iso_time(text) -%}
    {%- set rest = "replace(replace(replace(substr(" ~ text ~ ", 17), ' ', ''), 'UTC', ''), 'Z', '')" -%}
    substr({{ text }} || ' 00:00', 1, 16)
    || case when {{ rest }} like ':%' then '' else ':00' end
    || {{ rest }}
    || case when {{ rest }} like '%+%' or {{ rest }} like '%-%' then '' else '+00:00' end
{%- endmacro %}


{# Such as 2026/3/2 9:30 PM. Only the year may come first: 03/04/2026 could be March or April. #}
{% macro year_first_pattern() %}
    {% set space = '[ \u00a0\u202f]' %}
    {% set minutes = ':[0-5][0-9](:[0-5][0-9]([.][0-9]+)?)?' %}
    {% set clock = '(([01]?[0-9]|2[0-3])%s|(0?[1-9]|1[0-2])%s%s?[AaPp][.]?[Mm][.]?)' % (minutes, minutes, space) %}
    {{ return(
        '[0-9]{4}[-/.](0?[1-9]|1[0-2])[-/.](0?[1-9]|[12][0-9]|3[01])'
        ~ '((T|,?' ~ space ~ '+)' ~ clock ~ space ~ '?' ~ seqab.zone_pattern() ~ '?)?'
    ) }}
{% endmacro %}


{% macro year_first_as_iso(text) -%}
    {%- set hour = "cast('0' || " ~ seqab.capture(text, '([0-9]+):') ~ ' as integer)' -%}
    {%- set hour_of_24 -%}
        mod({{ hour }}, case when upper({{ text }}) like '%M%' then 12 else 24 end)
        + case when upper({{ text }}) like '%P%' then 12 else 0 end
    {%- endset -%}
    substr({{ text }}, 1, 4)
    || '-' || lpad({{ seqab.capture(text, '^.{5}([0-9]+)') }}, 2, '0')
    || '-' || lpad({{ seqab.capture(text, '^.{5}[0-9]+[-/.]([0-9]+)') }}, 2, '0')
    || ' ' || lpad({{ seqab.as_text(hour_of_24) }}, 2, '0')
    || ':' || lpad({{ seqab.capture(text, ':([0-9]+)') }}, 2, '0')
    || ':' || coalesce(nullif({{ seqab.capture(text, ':[0-9]{2}:([0-9.]+)') }}, ''), '00')
    || coalesce(nullif({{ seqab.capture(text, ':.*([-+][0-9:]+)$') }}, ''), '+00:00')
{%- endmacro %}

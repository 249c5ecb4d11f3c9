{#
  Coarse filters on an input's own time column, which engines can use to skip files and blocks.
  They cover whole days, so the exact comparison in microseconds is still needed.
#}

{% macro time_kind(input) %}
    {{ return(seqab.input(input).columns.get(seqab.time_column(input), {}).get('kind', 'text')) }}
{% endmacro %}

{% macro time_column(input) %}{{ return({'exposures': 'exposed_at', 'events': 'event_at'}[input]) }}{% endmacro %}


{# The staging column `stored_at`. Text has no order to prune by, so its parsed time stands in. #}
{% macro stored_time(input) -%}
    {%- set column = seqab.input(input).columns.get(seqab.time_column(input)) -%}
    {{ column.sql if seqab.is_time_type(seqab.time_kind(input)) else seqab.read_time_us(column) }}
{%- endmacro %}


{% macro midnight(time_us, kind) -%}
    {%- set day = [[time_us | int // seqab.day_us(), -700000] | max, 2900000] | min -%}
    {%- if seqab.is_time_type(kind) -%}
        {%- set date = modules.datetime.date(1970, 1, 1) + modules.datetime.timedelta(days=day) -%}
        {{ seqab.midnight_literal(date.isoformat(), kind) }}
    {%- else -%}
        {{ day * seqab.day_us() }}
    {%- endif -%}
{%- endmacro %}


{# Rows from the day of `from_us` on, or all rows for none. #}
{% macro stored_since(input, from_us) -%}
    {%- if from_us is none -%}
        true
    {%- else -%}
        stored_at >= {{ seqab.midnight(from_us, seqab.time_kind(input)) }}
        {%- if seqab.setting(input ~ '_partition_column') %} and {{ seqab.partitions_since(from_us) }}{% endif %}
    {%- endif -%}
{%- endmacro %}


{# Also rows with no time or an absurd one, which no range would ever reach. Text is read whole anyway. #}
{% macro stored_since_or_stray(input, from_us) -%}
    {%- set earliest_us, kind = seqab.plausible_range_us()[0], seqab.time_kind(input) -%}
    {%- if from_us is none -%}
        true
    {%- else -%}
        {%- if seqab.is_time_type(kind) %}
        (stored_at >= {{ seqab.midnight(from_us, kind) }} or stored_at is null or stored_at < {{ seqab.midnight(earliest_us, kind) }})
        {%- else %}
        true
        {%- endif %}
        {%- if seqab.setting(input ~ '_partition_column') %}
        and ({{ seqab.partitions_since(from_us) }} or stored_on is null or stored_on < {{ seqab.midnight(earliest_us, 'date') }})
        {%- endif %}
    {%- endif -%}
{%- endmacro %}


{# One day early, so that the partitions may follow any time zone. #}
{% macro partitions_since(from_us) -%}
    stored_on >= {{ seqab.midnight(from_us - seqab.day_us(), 'date') }}
{%- endmacro %}


{# The staging column `stored_on`. #}
{% macro partition_date(input) -%}
    {%- set name = seqab.setting(input ~ '_partition_column') -%}
    {%- set column = seqab.input(input, [name]).columns.get(name | lower) if name else none -%}
    {%- if column and column.kind != 'date' -%}
        {%- do seqab.refuse_setting(input ~ '_partition_column', name, 'a column of type DATE') -%}
    {%- endif -%}
    {{ column.sql if column else 'cast(null as date)' }}
{%- endmacro %}

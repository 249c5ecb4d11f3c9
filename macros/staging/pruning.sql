{#
  Coarse filters that let an engine skip files and blocks. They use the staging columns `raw_time`, which
  keeps the input's own type, and `partition_date`. They cover whole days, so the exact comparison in
  microseconds is still needed.
#}

{# How the input behind a staging model holds its times: date, timestamp, instant or text. #}
{% macro time_kind(staged) %}
    {% set kind = seqab.column_kinds(staged).get('raw_time') %}
    {{ return(kind if seqab.is_time_type(kind) else 'text') }}
{% endmacro %}


{# Rows from the day of `from_us` on, or all rows for none. #}
{% macro from_day_of(from_us, staged) -%}
    {%- if from_us is none -%}
        true
    {%- else -%}
        raw_time >= {{ seqab.midnight(from_us, seqab.time_kind(staged)) }}
        {%- if 'partition_date' in seqab.column_kinds(staged) %} and {{ seqab.from_partition_of(from_us) }}{% endif %}
    {%- endif -%}
{%- endmacro %}


{# Rows from the day of `from_us` through that of `until_us`, or no rows for none. #}
{% macro on_days_between(from_us, until_us, staged) -%}
    {%- if from_us is none -%}
        false
    {%- else -%}
        {{ seqab.from_day_of(from_us, staged) }}
        and raw_time < {{ seqab.midnight(until_us + seqab.day_us(), seqab.time_kind(staged)) }}
        {%- if 'partition_date' in seqab.column_kinds(staged) %}
        and partition_date <= {{ seqab.midnight(until_us + seqab.day_us(), 'date') }}
        {%- endif %}
    {%- endif -%}
{%- endmacro %}


{# Also rows with no time or an absurd one, which no range would ever reach. Text is read whole anyway. #}
{% macro from_day_of_or_stray(from_us, staged) -%}
    {%- set earliest_us, kind = seqab.plausible_range_us()[0], seqab.time_kind(staged) -%}
    {%- if from_us is not none and seqab.is_time_type(kind) -%}
        (raw_time >= {{ seqab.midnight(from_us, kind) }} or raw_time is null or raw_time < {{ seqab.midnight(earliest_us, kind) }})
    {%- else -%}
        true
    {%- endif -%}
    {%- if from_us is not none and 'partition_date' in seqab.column_kinds(staged) %}
        and (
            {{ seqab.from_partition_of(from_us) }}
            or partition_date is null or partition_date < {{ seqab.midnight(earliest_us, 'date') }}
        )
    {%- endif -%}
{%- endmacro %}


{# One day early, so that the partitions may follow any time zone. #}
{% macro from_partition_of(from_us) -%}
    partition_date >= {{ seqab.midnight(from_us - seqab.day_us(), 'date') }}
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


{# The last columns of a staging model. Text has no order to prune by, so its parsed time stands in. #}
{% macro pruning_columns(name, input, time) -%}
    {%- set partition = seqab.setting(name ~ '_partition_column') -%}
    {%- if partition and input.columns -%}
        {%- set column = seqab.input(name, [partition]).columns[partition | lower] -%}
        {%- if column.kind != 'date' -%}
            {%- do seqab.refuse_setting(name ~ '_partition_column', partition, 'a column of type DATE') -%}
        {%- endif -%}
        {{ column.sql }} as partition_date,
    {% endif -%}
    {{ time.sql if time and seqab.is_time_type(time.kind) else seqab.read_time_us(time) }} as raw_time
{%- endmacro %}

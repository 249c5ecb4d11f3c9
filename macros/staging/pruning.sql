{#
  Coarse filters that let an engine skip files and blocks. They use the staging columns `raw_time`, which
  keeps the input's own type, and `partition_date`. They cover whole days, so the exact comparison in
  microseconds is still needed.

  Sources differ in their types, so the staged events have a column `raw_<kind>` for each other kind. Rows of
  an input that has no such column hold the last possible day there, which no lower bound leaves out.
#}

{# How the input behind a staging model holds its times: date, timestamp, instant or text. #}
{% macro time_kind(staged) %}
    {{ return(seqab.as_time_kind(seqab.kind_of(staged, 'raw_time'))) }}
{% endmacro %}

{% macro as_time_kind(kind) %}{{ return(kind if seqab.is_time_type(kind) else 'text') }}{% endmacro %}


{# The kind of each column to prune by. #}
{% macro raw_times(staged) %}
    {% set found = {'raw_time': seqab.time_kind(staged)} %}
    {% for kind in ['date', 'timestamp', 'instant', 'text'] if seqab.kind_of(staged, 'raw_' ~ kind) %}
        {% do found.update({'raw_' ~ kind: kind}) %}
    {% endfor %}
    {{ return(found) }}
{% endmacro %}


{# Rows from the day of `from_us` on, or all rows for none. #}
{% macro from_day_of(from_us, staged) -%}
    {%- if from_us is none -%}
        true
    {%- else -%}
        {%- for column, kind in seqab.raw_times(staged).items() -%}
            {{ ' and ' if not loop.first }}{{ column }} >= {{ seqab.midnight(from_us, kind) }}
        {%- endfor -%}
        {%- if seqab.kind_of(staged, 'partition_date') %} and {{ seqab.from_partition_of(from_us) }}{% endif %}
    {%- endif -%}
{%- endmacro %}


{# Exposures from the day of `from_us` through that of `until_us`, or no rows for none. #}
{% macro on_days_between(from_us, until_us, staged) -%}
    {%- if from_us is none -%}
        false
    {%- else -%}
        {{ seqab.from_day_of(from_us, staged) }}
        and raw_time < {{ seqab.midnight(until_us + seqab.day_us(), seqab.time_kind(staged)) }}
        {%- if seqab.kind_of(staged, 'partition_date') %}
        and partition_date <= {{ seqab.midnight(until_us + seqab.day_us(), 'date') }}
        {%- endif %}
    {%- endif -%}
{%- endmacro %}


{# Also rows with no time or an absurd one, which no range would ever reach. Text is read whole anyway. #}
{% macro from_day_of_or_stray(from_us, staged) -%}
    {%- set earliest_us = seqab.plausible_range_us()[0] -%}
    true
    {%- for column, kind in seqab.raw_times(staged).items() if from_us is not none and kind != 'text' %}
        and (
            {{ column }} >= {{ seqab.midnight(from_us, kind) }}
            or {{ column }} is null or {{ column }} < {{ seqab.midnight(earliest_us, kind) }}
        )
    {%- endfor -%}
    {%- if from_us is not none and seqab.kind_of(staged, 'partition_date') %}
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


{# The `column` that an input is partitioned by, or none. #}
{% macro partition_column(name, column) %}
    {% set found = seqab.input(name, [column | string]).columns.get(column | string | lower) if column else none %}
    {% if found and found.kind != 'date' %}
        {% do seqab.refuse_setting(name ~ ('.' if '.' in name else '_') ~ 'partition_column', column, 'a column of type DATE') %}
    {% endif %}
    {{ return(found) }}
{% endmacro %}


{#
  The last columns of a staging model, for the rows of one of its `inputs`, each of which has a `time` and a
  `partition`. Text has no order to prune by, so its parsed time stands in.
#}
{% macro pruning_columns(input, inputs) %}
    {% set columns, kinds, last_day_us = {}, [], seqab.forever_us() %}
    {% if inputs | selectattr('partition') | list %}
        {% do columns.update(partition_date=input.partition.sql if input.partition else seqab.midnight(last_day_us, 'date')) %}
    {% endif %}
    {% for other in inputs %}{% do kinds.append(seqab.as_time_kind(other.time and other.time.kind)) %}{% endfor %}
    {% set own_kind = seqab.as_time_kind(input.time and input.time.kind) %}
    {% for kind in kinds | unique %}
        {% set own = seqab.read_time_us(input.time) if kind == 'text' else input.time and input.time.sql %}
        {% do columns.update({'raw_time' if loop.first else 'raw_' ~ kind: own if kind == own_kind else seqab.midnight(last_day_us, kind)}) %}
    {% endfor %}
    {{ return(columns) }}
{% endmacro %}

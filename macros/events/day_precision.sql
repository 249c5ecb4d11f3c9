{#
  An event that carries only a day cannot be ordered against an exposure on that day, so it is timed
  from the start of the exposure's day.
#}

{# From row counts of events: the names whose times are all on midnight UTC, though not all written as dates. #}
{% macro names_guessed_as_days(counts) -%}
    (
        select name
        from {{ counts }} as counts
        where input = 'events' and name is not null and status in {{ seqab.timed_statuses() }}
        group by name
        having sum(row_count) >= 100 and sum(midnight_rows) = sum(row_count) and sum(dated_rows) < sum(row_count)
    )
{%- endmacro %}


{# The guess that a metric rests on, with a bit for each side: 1 for its own events, 2 for its denominator's, and so on. #}
{% macro day_guess(metric, guessed, metrics) -%}
    0 {%- for side in seqab.sides(metrics) %} + case
        when
            {{ metric }}.{{ seqab.side_precision(side) }} is null
            and {{ metric }}.{{ side }}origin in (select guessed.name from {{ guessed }} as guessed)
            then {{ 2 ** loop.index0 }}
        else 0
    end {%- endfor %}
{%- endmacro %}


{# Which of a side's events are days: none (0), those written as dates (1), or all (2). #}
{% macro day_mode(side, events, metrics) -%}
    {%- set bit = 2 ** seqab.sides(metrics).index(side) -%}
    case
        when {{ seqab.side_precision(side) }} = 'exact' then 0
        when {{ seqab.side_precision(side) }} = 'day' or day_guess % {{ 2 * bit }} >= {{ bit }} then 2
        else case coalesce({{ side }}time_kind, '{{ seqab.time_kind(events) }}') when 'date' then 2 when 'text' then 1 else 0 end
    end
{%- endmacro %}


{# Whether the row of `events` is a day. `mode` is a constant or a column. #}
{% macro is_day(mode) -%}
    {{ {0: 'false', 2: 'true'}.get(mode, '(%s = 2 or (%s = 1 and events.is_date))' % (mode, mode)) }}
{%- endmacro %}


{# The time, or the start of its day where the row of `events` is a day. #}
{% macro to_event_precision(time_us, mode) -%}
    {%- if mode == 0 -%}
        {{ time_us }}
    {%- elif mode == 2 -%}
        {{ seqab.day_start_us(time_us) }}
    {%- else -%}
        case when {{ seqab.is_day(mode) }} then {{ seqab.day_start_us(time_us) }} else {{ time_us }} end
    {%- endif -%}
{%- endmacro %}

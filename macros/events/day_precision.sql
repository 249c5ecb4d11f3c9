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


{# The guess that a metric rests on: 1 for its event, plus 2 for its denominator's. #}
{% macro day_guess(metric, guessed) -%}
    case when {{ metric }}.event_precision is null then
        case when {{ metric }}.event_name in (select guessed.name from {{ guessed }} as guessed) then 1 else 0 end
        + case when {{ metric }}.denominator_event_name in (select guessed.name from {{ guessed }} as guessed) then 2 else 0 end
    else 0 end
{%- endmacro %}


{# Which of a window's events are days: none (0), those written as dates (1), or all (2). #}
{% macro day_mode(part, events) -%}
    case
        when event_precision = 'exact' then 0
        when event_precision = 'day' or day_guess in ({{ 2 if part.endswith('denominator') else 1 }}, 3) then 2
        else {{ {'timestamp': 0, 'instant': 0, 'date': 2, 'text': 1}[seqab.time_kind(events)] }}
    end
{%- endmacro %}


{# The time, or the start of its day where the row of `events` is a day. `mode` is a constant or a column. #}
{% macro to_event_precision(time_us, mode) -%}
    {%- if mode == 0 -%}
        {{ time_us }}
    {%- elif mode == 2 -%}
        {{ seqab.day_start_us(time_us) }}
    {%- else -%}
        case when {{ mode }} = 2 or ({{ mode }} = 1 and events.is_date) then {{ seqab.day_start_us(time_us) }} else {{ time_us }} end
    {%- endif -%}
{%- endmacro %}

{#
  Where a unit has many events in a period, sorting them one by one is waste. They are added up first, and a group's
  plainest streams share one row for each unit and period, in which each has a numbered lane of columns.
#}

{# Every event is tested against every lane, so many lanes would cost more than they save. #}
{% macro max_lanes() %}{{ return(8) }}{% endmacro %}


{# The last day of events, as a sample of them all, or none. #}
{% macro last_day_of(events, row_counts) %}
    {% set query %}
        select max(latest_us) from {{ row_counts }} where input = 'events' and status in {{ seqab.timed_statuses() }}
    {% endset %}
    {% set latest_us = seqab.query_value(row_counts, query) %}
    {% if latest_us is none %}{{ return(none) }}{% endif %}
    {% set from_us = latest_us | int - seqab.day_us() %}
    (select * from {{ events }} where {{ seqab.from_day_of(from_us, events) }} and event_us between {{ from_us }} and {{ latest_us }})
{% endmacro %}


{# Whether an active unit has four or more events in a period. #}
{% macro come_in_bursts(events, row_counts, timelines) %}
    {% set sample = seqab.last_day_of(events, row_counts) %}
    {% set query %}
        select avg(events) from (
            select count(*) as events
            from {{ sample }} as last_day cross join (select min(period_us) as period_us from {{ timelines }}) as shortest
            where counted_as is not null and unit_id is not null and period_us is not null
            group by unit_id, {{ seqab.period_of('event_us', 'period_us') }}
        ) as periods
    {% endset %}
    {{ return(sample is not none and (seqab.query_value(events, query) or 0) >= 4) }}
{% endmacro %}


{# If so, a filter on their names would drop little, and take a tenth of the time of the whole pass. #}
{% macro lanes_read_most_events(events, row_counts, windows) %}
    {% set sample = seqab.last_day_of(events, row_counts) if seqab.lanes(windows) else none %}
    {% set query %}
        select avg(case when event_name in (select event_name from {{ windows }} where lane is not null) then 1 else 0 end)
        from {{ sample }} as last_day
    {% endset %}
    {{ return(sample is not none and (seqab.query_value(events, query) or 0) > 0.75) }}
{% endmacro %}


{# The lanes in use, in order, each with whether any of its streams needs more than counts. #}
{% macro lanes(windows) %}
    {% set query = 'select lane, bool_and(only_counts) from ' ~ windows ~ ' where lane is not null group by lane order by lane' %}
    {% set lanes = {} %}
    {% for lane, only_counts in (seqab.query(windows, query) if seqab.sorts_raw_events() else []) %}
        {% do lanes.update({lane | int: not only_counts}) %}
    {% endfor %}
    {{ return(lanes) }}
{% endmacro %}


{# A column of seqab_int_bursts, from the lane of a row of `streams`. #}
{% macro in_lane(column, lanes) -%}
    case streams.lane {%- for lane in lanes %} when {{ lane }} then bursts.{{ column }}_{{ lane }}{% endfor %} end
{%- endmacro %}

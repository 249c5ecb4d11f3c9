{#
  Where a unit has many events in a period, sorting them one by one is waste. They are added up first, and a group's
  plainest streams share one row for each unit and period, in which each has a numbered lane of columns.
#}

{# Every event is tested against every lane, so many lanes would cost more than they save. #}
{% macro max_lanes() %}{{ return(8) }}{% endmacro %}


{# Whether an active unit has four or more events in a period, judged by the last day of events. #}
{% macro come_in_bursts(events, row_counts, timelines) %}
    {% set query %}
        select max(latest_us), (select min(period_us) from {{ timelines }}) from {{ row_counts }}
        where input = 'events' and status in {{ seqab.timed_statuses() }}
    {% endset %}
    {% for latest_us, period_us in seqab.query(row_counts, query) if latest_us is not none and period_us %}
        {% set from_us = latest_us | int - seqab.day_us() %}
        {% set sample %}
            select avg(events) from (
                select count(*) as events from {{ events }}
                where
                    {{ seqab.from_day_of(from_us, events) }} and event_us between {{ from_us }} and {{ latest_us }}
                    and counted_as is not null and unit_id is not null
                group by unit_id, {{ seqab.period_of('event_us', period_us) }}
            ) as periods
        {% endset %}
        {{ return((seqab.query_value(events, sample) or 0) >= 4) }}
    {% endfor %}
    {{ return(false) }}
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

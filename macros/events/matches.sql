{#
  The one join of events to units. It and its inputs are macros, not ephemeral models, because
  several models use them, and an engine would copy every row of a CTE that is read twice.
#}

{% macro needed_events(events, group_metrics) %}
    {%- set from_us = seqab.query_value(group_metrics, 'select min(events_from_us) from ' ~ group_metrics) -%}
    select unit_id, event_name, event_us, is_date, event_value, value_key
    from {{ events }}
    where unit_id is not null and {{ seqab.from_day_of(from_us, events) if from_us is not none else 'false' }}
{% endmacro %}


{#
  Each event, once for every window of this `path` that it falls in, with the time and period from which it counts.
  seqab_int_windows says what the paths are, and `units` comes from `units_to_match`.
#}
{% macro match_events(events, units, all_windows, path, filters_names=true) %}
    {%- set windows = '(select * from ' ~ all_windows ~ " where path = '" ~ path ~ "')" -%}
    {%- set window, names = seqab.window_columns(all_windows, path) -%}
    {%- set event_us = seqab.to_event_precision('events.event_us', window.day_mode) -%}
    {%- set offset_us = event_us ~ ' - ' ~ seqab.to_event_precision('units.exposed_us', window.day_mode) -%}
    {%- set counts_at_once = window.wait_us == 0 and window.day_mode == 0 and window.from_us is number and window.from_us >= 0 -%}
    {%- set counts_from_us = event_us if counts_at_once else 'greatest(%s, units.exposed_us + %s)' % (event_us, window.wait_us) -%}

    select
        {{ units.key }} as unit_key,
        windows.stream_key,
        {{ window.part }} as part,
        {{ window.last_part }} as last_part,
        {{ counts_from_us }} as counts_from_us,
        {{ seqab.period_of(counts_from_us, window.period_us) }} as period,
        {%- if path == 'bursts' %}
        units.group_key,
        windows.lane,
        {%- elif path == 'details' %}
        {{ event_us }} as starts_us,
        {{ event_us }} + case when {{ seqab.is_day(window.day_mode) }} then {{ seqab.day_us() - 1 }} else 0 end as ends_us,
        {#- Nothing that happens after this can still make the event count. #}
        case when windows.wait_us > 0 then {{ counts_from_us }} else windows.stop_us - 1 end as deadline_us,
        windows.period_us,
        windows.step,
        windows.funnel_depth,
        windows.is_distinct,
        windows.is_per_event,
        windows.is_open,
        {%- endif %}
        {%- if path in ['details', 'distinct_counts'] %}
        case windows.aggregation_number
            {%- for aggregation in seqab.aggregations().values() %}
            {%- if aggregation.distinct %}
            when {{ loop.index0 }} then {{ seqab.as_text(aggregation.distinct.format(day=seqab.day_of('events.event_us'))) }}
            {%- endif %}
            {%- endfor %}
        end as value_key,
        {%- endif %}
        events.event_value
    from {{ events }} as events
    inner join (select distinct event_name, name_key from {{ windows }} as windows) as event_names
        on events.event_name = event_names.event_name
    inner join {{ units.sql }} as units on events.unit_id = units.unit_id
    {%- if units.block_us %}
        and {{ seqab.int_divide('events.event_us', units.block_us) }} = units.block
        and coalesce(events.event_us >= units.span_from_us and events.event_us < units.span_until_us, false)
    {%- endif %}
    {#- Windows must join last, or they multiply the units or events. A key made from both sides sees to
        that, as long as the planner cannot take the time rules for join conditions: hence the coalesce. #}
    inner join {{ windows }} as windows on event_names.name_key + units.group_key = windows.name_key + windows.group_key
    where
        {#- The join already drops other names. Spelt out, they can prune the scan. #}
        {{ 'false' if not names else 'events.event_name in ' ~ seqab.text_list(names) if filters_names else 'true' }}
        {%- if window.day_mode != 0 %}
        and events.event_us < {{ seqab.as_of_us() }}
        {%- endif %}
        and coalesce(
            {{ offset_us }} >= {{ window.from_us }}
            {%- if window.until_us != seqab.forever_us() %}
            and {{ offset_us }} < {{ window.until_us }}
            {%- endif %}
            {%- if window.skips_bad_values != 0 %}
            and ({{ window.skips_bad_values }} = 0 or {{ seqab.is_finite('coalesce(events.event_value, 0)') }})
            {%- endif %}
            and {{ counts_from_us }} < {{ window.stop_us }},
            false
        )
{% endmacro %}


{#
  The SQL for each column of a path's windows, and their event names. A column that is the same in all of them is
  written as a constant, so unused features cost nothing.
#}
{% macro window_columns(all_windows, path) %}
    {% set names = ['part', 'last_part', 'from_us', 'until_us', 'wait_us', 'stop_us', 'period_us', 'day_mode', 'skips_bad_values'] %}
    {% set query %}
        select path, event_name {% for name in names %}, min({{ name }}) as min_{{ name }}, max({{ name }}) as max_{{ name }}{% endfor %}
        from {{ all_windows }}
        group by path, event_name
    {% endset %}
    {% set rows, columns = seqab.query(all_windows, query) | selectattr('path', 'eq', path) | list, {} %}
    {% for name in names %}
        {% set values = (rows | map(attribute='min_' ~ name) | list + rows | map(attribute='max_' ~ name) | list) | unique | list %}
        {% do columns.update({name: values[0] | int if values | length == 1 else 'windows.' ~ name}) %}
    {% endfor %}
    {{ return((columns, rows | map(attribute='event_name') | sort(case_sensitive=true))) }}
{% endmacro %}


{# When the events of a `side` stop counting. A window may run past the experiment's end; an open metric stops there. #}
{% macro stop_us(side) -%}
    least(as_of_us, case when {{ side }}window_us is null then ended_us end)
{%- endmacro %}

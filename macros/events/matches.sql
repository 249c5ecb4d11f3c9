{# Each event, once for every feed that it falls in, with the slot from which it counts. #}
{% macro event_matches(is_tally) %}
    {%- set feeds = ref('seqab_int_feeds') -%}
    {%- set own_feeds = '(select * from ' ~ feeds ~ ' where is_tally = ' ~ is_tally ~ ')' -%}
    {%- set feed = seqab.feed_columns(feeds, own_feeds) -%}
    {%- set names = seqab.query(feeds, 'select distinct event_name from ' ~ own_feeds ~ ' as feeds order by 1') | map('first') | list -%}
    {%- set event_us = seqab.to_event_precision('events.event_us', 0 if seqab.time_kind('events') == 'date' else feed.day_mode) -%}
    {%- set offset_us = event_us ~ ' - ' ~ seqab.to_event_precision('units.exposed_us', feed.day_mode) -%}
    {%- set counts_from_us = 'greatest(' ~ event_us ~ ', units.exposed_us + ' ~ feed.wait_us ~ ')' -%}

    select
        units.unit_key,
        feeds.stream_key,
        {{ feed.part }} as part,
        {{ seqab.slot_of(counts_from_us, feed.period_us, seqab.batch()) }} as slot,
        case when {{ seqab.is_finite('events.event_value') }} then events.event_value else 0 end as event_value
    from ({{ seqab.countable_events() }}) as events
    inner join (select distinct event_name, name_key from {{ own_feeds }} as feeds) as event_names
        on events.event_name = event_names.event_name
    inner join ({{ seqab.units_with_cell_keys() }}) as units on events.unit_id = units.unit_id
    {#- Feeds must join last, or they multiply the units or events. A key made from both sides sees to
        that, as long as the planner cannot take the time rules for join conditions: hence the coalesce. #}
    inner join {{ own_feeds }} as feeds on event_names.name_key + units.cell_key = feeds.name_key + feeds.cell_key
    where
        {#- Spelt out, the names can prune the scan. #}
        {{ 'events.event_name in ' ~ seqab.text_list(names) if names else 'false' }}
        {%- if feed.day_mode != 0 %}
        and events.event_us < {{ seqab.as_of_us() }}
        {%- endif %}
        and coalesce(
            {{ offset_us }} >= {{ feed.from_us }}
            {%- if feed.until_us != seqab.forever_us() %}
            and {{ offset_us }} < {{ feed.until_us }}
            {%- endif %}
            {%- if feed.skips_bad_values != 0 %}
            and ({{ feed.skips_bad_values }} = 0 or {{ seqab.is_finite('coalesce(events.event_value, 0)') }})
            {%- endif %}
            {%- if seqab.keeps_state() %}
            and {{ counts_from_us }} >= coalesce(feeds.read_from_us, -{{ seqab.forever_us() }})
            {%- endif %}
            and {{ counts_from_us }} < {{ feed.stop_us }},
            false
        )
{% endmacro %}


{# A column that is the same in every feed is written as a constant, so unused features cost nothing. #}
{% macro feed_columns(feeds, own_feeds) %}
    {% set names = ['part', 'from_us', 'until_us', 'wait_us', 'stop_us', 'period_us', 'day_mode', 'skips_bad_values'] %}
    {% set query %}
        select {% for name in names %}
            case when min({{ name }}) = max({{ name }}) then min({{ name }}) end as {{ name }}{{ ',' if not loop.last }}
        {% endfor %}
        from {{ own_feeds }} as feeds
    {% endset %}
    {% set rows = seqab.query(feeds, query) %}
    {% set columns = {} %}
    {% for name in names %}
        {% do columns.update({name: rows[0][name] | int if rows and rows[0][name] is not none else 'feeds.' ~ name}) %}
    {% endfor %}
    {{ return(columns) }}
{% endmacro %}


{# An outer join, which no planner moves after the events. Cell 0 has no feed. #}
{% macro units_with_cell_keys() %}
    select units.unit_id, units.unit_key, units.exposed_us, coalesce(cells.cell_key, 0) as cell_key
    from ({{ seqab.all_units() }}) as units
    left join (select distinct cell_key, {{ seqab.cell_columns() }} from {{ ref('seqab_int_series') }}) as cells
        on {{ seqab.same('units', 'cells', seqab.cell_columns()) }}
    where not units.is_multi_arm
{% endmacro %}

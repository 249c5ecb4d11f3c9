{#
  A unit's span is the time in which its events can count. Over years a unit is in hundreds of experiments, and an
  event must meet only the few whose spans hold it. So time is cut into blocks, a unit gets a row for each block that
  its span touches, and events are joined on their block as well as their unit.
#}

{# The `sql` of the units to join events to, the `key` to sort a unit's events by, and the `block_us` if there are blocks. #}
{% macro units_to_match(units, enrollment, group_metrics, windows) %}
    {% set groups = seqab.group_spans(group_metrics, windows) %}
    {% set has_spans, block_us = seqab.span_plan(enrollment, groups) %}
    {% set from_us, until_us = seqab.span_of('units.exposed_us') %}
    {# A row number is far narrower than a text id. Otherwise the event's own id keeps the join's table small. #}
    {% set has_row_numbers = seqab.sorts_raw_events() and seqab.column_kinds(units).get('unit_id') == 'text' %}
    {% set sql -%}
        select
            units.unit_id,
            {{ 'units.rowid as unit_number,' if has_row_numbers }}
            units.exposed_us,
            {%- if block_us %}
            {{ seqab.integers(seqab.int_divide(from_us, block_us), seqab.int_divide(until_us, block_us)) }} as block,
            {{ from_us }} as span_from_us,
            {{ until_us }} as span_until_us,
            {%- endif %}
            coalesce(unit_groups.group_key, 0) as group_key
        from {{ units }} as units
        {#- An outer join, which no planner moves after the events. Group 0 has no window. #}
        left join {{ groups if has_spans else '(select distinct group_key, %s from %s)' % (seqab.group_columns(), group_metrics) }}
            as unit_groups on {{ seqab.same('units', 'unit_groups', seqab.group_columns()) }}
        where not units.is_multi_arm
        {%- if has_spans %}
            and coalesce({{ until_us }} > greatest({{ from_us }}, unit_groups.events_from_us), false)
        {%- endif %}
    {%- endset %}
    {% set key = 'units.unit_number' if has_row_numbers else 'events.unit_id' %}
    {{ return({'sql': '(' ~ sql ~ ')', 'key': key, 'block_us': block_us}) }}
{% endmacro %}


{# For each group, the widest reach of its windows. An event that carries only a day may be a day off either end. #}
{% macro group_spans(group_metrics, windows) -%}
    {%- set slack_us = 'case when day_mode = 0 then 0 else ' ~ seqab.day_us() ~ ' end' -%}
    (
        select unit_groups.*, reaches.before_us, reaches.after_us, reaches.open_until_us, reaches.stop_us
        from (
            select group_key, {{ seqab.group_columns() }}, min(events_from_us) as events_from_us
            from {{ group_metrics }}
            group by group_key, {{ seqab.group_columns() }}
        ) as unit_groups
        inner join (
            select
                group_key,
                min(from_us - {{ slack_us }}) as before_us,
                max(until_us + {{ slack_us }}) filter (where until_us < {{ seqab.forever_us() }}) as after_us,
                max(stop_us + {{ slack_us }}) filter (where until_us = {{ seqab.forever_us() }}) as open_until_us,
                max(stop_us + {{ slack_us }}) as stop_us
            from {{ windows }}
            group by group_key
        ) as reaches on unit_groups.group_key = reaches.group_key
    )
{%- endmacro %}


{# Where a span starts and ends, beside its row of `group_spans`. #}
{% macro span_of(exposed_us) %}
    {{ return((
        '(%s + unit_groups.before_us)' % exposed_us,
        'least(greatest(%s + unit_groups.after_us, unit_groups.open_until_us), unit_groups.stop_us)' % exposed_us,
    )) }}
{% endmacro %}


{#
  Whether spans would spare any work, and the length of a block, or none. At twice the mean span, blocks make at
  most 1.5 rows a unit on average. They pay only if the events cover several.
#}
{% macro span_plan(enrollment, groups) %}
    {% set from_us, until_us = seqab.span_of('enrollment.first_exposed_us') %}
    {% set query %}
        select
            count(*) filter (where until_us <= events_from_us),
            sum(units * {{ seqab.as_double('until_us - from_us') }}) filter (where until_us > greatest(from_us, events_from_us))
            / sum(units) filter (where until_us > greatest(from_us, events_from_us)),
            max(until_us) - min(greatest(from_us, events_from_us))
        from (
            select enrollment.units, unit_groups.events_from_us, {{ from_us }} as from_us, {{ until_us }} as until_us
            from {{ enrollment }} as enrollment
            inner join {{ groups }} as unit_groups on {{ seqab.same('enrollment', 'unit_groups', seqab.group_columns()) }}
            where enrollment.wait_us = 0 and enrollment.units > 0
        ) as spans
    {% endset %}
    {% for finished, mean_us, whole_us in seqab.query(enrollment, query) %}
        {% set block_us = [2 * (mean_us or 0) | int, seqab.day_us()] | max %}
        {% set has_blocks = mean_us and whole_us > 2 * block_us %}
        {{ return((has_blocks or finished > 0, block_us if has_blocks else none)) }}
    {% endfor %}
    {{ return((false, none)) }}
{% endmacro %}

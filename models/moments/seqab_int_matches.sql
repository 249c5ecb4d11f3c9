{{ config(materialized='ephemeral') }}

-- Each event, once for every stream and part that it feeds, with the slot from which it counts.
{% set parts = seqab.parts() %}
{% set by_day = seqab.time_kind('events') == 'date' %}
{% set anchor_us = seqab.day_start_us('units.exposed_us') if by_day else 'units.exposed_us' %}
{% set counts_from_us = 'greatest(events.event_us, units.exposed_us + feeds.wait_us)' %}

with series as (
    select * from {{ ref('seqab_int_series') }}
),

-- The events that feed each part, and their times from the unit's exposure.
named_feeds as (
    {% for part in parts %}
        {% set event_name = 'denominator_event_name' if 'denominator' in part else 'event_name' %}
        select distinct
            cell_key, stream_key, wait_us, read_from_us, stop_us, period_us, is_tally,
            {{ loop.index }} as part,
            {{ event_name }} as event_name,
            {% if part.startswith('pre_') %}
                -cuped_us as from_us,
                0 as until_us
            {% else %}
                delay_us as from_us,
                coalesce(delay_us + window_us, {{ seqab.forever_us() }}) as until_us
            {% endif %}
        from series
        where {{ event_name }} is not null {{ 'and cuped_us is not null' if part.startswith('pre_') }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

event_names as (
    select
        event_name,
        (dense_rank() over (order by event_name) - 1) * (select max(series.cell_key) from series) as name_key
    from named_feeds
    group by event_name
),

feeds as (
    select named_feeds.*, event_names.name_key + named_feeds.cell_key as feed_key
    from named_feeds
    inner join event_names on named_feeds.event_name = event_names.event_name
),

cells as (
    select distinct cell_key, {{ seqab.cell_columns() }} from series
),

units as (
    select enrolled.unit_id, enrolled.unit_key, enrolled.exposed_us, cells.cell_key
    from {{ ref('seqab_int_units') }} as enrolled
    inner join cells on {{ seqab.same('enrolled', 'cells', seqab.cell_columns()) }}
    where not enrolled.is_multi_arm
)

select
    units.unit_key,
    feeds.stream_key,
    feeds.is_tally,
    feeds.part,
    {{ seqab.slot_of(counts_from_us, 'feeds.period_us', seqab.batch()) }} as slot,
    coalesce(events.event_value, 0) as event_value
from {{ ref('seqab_int_events') }} as events
inner join event_names on events.event_name = event_names.event_name
inner join units on events.unit_id = units.unit_id
-- A key made from both sides keeps the planner from multiplying units or events by feeds first.
inner join feeds on event_names.name_key + units.cell_key = feeds.feed_key
where
    events.event_us - {{ anchor_us }} >= feeds.from_us
    and events.event_us - {{ anchor_us }} < feeds.until_us
    and {{ counts_from_us }} < feeds.stop_us
    {% if seqab.keeps_state() %}
        and {{ counts_from_us }} >= coalesce(feeds.read_from_us, -{{ seqab.forever_us() }})
    {% endif %}
    and {{ seqab.is_finite('coalesce(events.event_value, 0)') }}

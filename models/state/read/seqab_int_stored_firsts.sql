{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- A metric with no window must remember more than its totals: when a unit first reached each earlier level of a
-- funnel, and which distinct values it has had. For the units with new events, these are matched events of period -1.
{% set events = ref('seqab_stg_events') %}
{% set builds = ref('seqab_int_builds') %}
{% set streams = ref('seqab_int_streams') %}

{% set unit, from_us = seqab.state_unit_column(events), seqab.value_of(builds, 'min(read_from_us)') %}

select
    stored.{{ unit }} as unit_key,
    streams.stream_key,
    streams.only_counts,
    streams.has_distinct,
    streams.is_per_event,
    stored.step > 0 as in_funnel,
    cast(null as integer) as group_key,
    stored.part,
    stored.part as last_part,
    {{ seqab.as_double('null') }} as event_value,
    stored.value_key is not null as is_distinct,
    stored.value_key,
    streams.first_period,
    -1 as period,
    stored.step as funnel_level,
    streams.funnel_depth,
    streams.period_us,
    stored.first_us as counts_from_us,
    stored.first_us as starts_us,
    -- They are known to be in order.
    {{ seqab.forever_us() }} as ends_us,
    {{ seqab.forever_us() }} as deadline_us
from {{ seqab.stored_rows('steps', unit ~ ', build_id, part, step, value_key, first_us') }} as stored
inner join {{ seqab.stream_builds(streams, builds) }} as streams on stored.build_id = streams.build_id
where
    stored.first_us is not null
    and stored.{{ unit }} in (
        select events.unit_id from {{ events }} as events
        where {{ seqab.from_day_of(from_us, events) if from_us is not none else 'false' }}
    )

{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Settled events that a window which is still open, or a future unit's CUPED period, may yet need.
{% set batch = seqab.batch() %}
{% set builds = ref('seqab_int_builds') %}
{% set longest_reach_us = seqab.query_value(ref('seqab_stg_metrics'), 'select max(coalesce(delay_us + window_us, 0)'
    ~ ' + coalesce(cuped_us, 0)) from ' ~ ref('seqab_stg_metrics')) or 0 %}
{% set has_new_buffer = seqab.query(builds,
    'select 1 from ' ~ builds ~ " where kind = 'buffer' and read_from_us is null") %}
{% set from_us = batch.settled_us - longest_reach_us - seqab.day_us() if has_new_buffer else batch.read_from_us %}

select
    builds.build_id,
    events.unit_id as {{ seqab.state_unit_column() }},
    events.event_name,
    events.event_us,
    events.is_date,
    events.event_value,
    events.event_us + reaches.reach_us as needed_until_us
from {{ ref('seqab_stg_events') }} as events
inner join {{ ref('seqab_int_reaches') }} as reaches on events.event_name = reaches.event_name
inner join {{ builds }} as builds on reaches.event_name = builds.name and builds.kind = 'buffer'
where
    {{ seqab.stored_since('events', from_us) if longest_reach_us else 'false' }}
    and events.event_us >= greatest(builds.read_from_us, {{ batch.settled_us }} - reaches.reach_us)
    and events.event_us < {{ batch.settled_us }}

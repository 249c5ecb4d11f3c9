{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Settled events that a window which is still open, or a future unit's CUPED period, may yet need.
{% set events = ref('seqab_stg_events') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set builds = ref('seqab_int_builds') %}

{% set batch = seqab.batch() %}
{% set longest_reach_us = seqab.query_value(metrics, 'select max(' ~ seqab.reach_us() ~ ') from ' ~ metrics) or 0 %}
{% set has_new_buffer = seqab.query(builds,
    'select 1 from ' ~ builds ~ " where kind = 'buffer' and read_from_us is null") %}
{% set from_us = batch.settled_us - longest_reach_us if has_new_buffer else batch.read_from_us %}

select
    builds.build_id,
    events.unit_id as {{ seqab.state_unit_column() }},
    events.event_name,
    events.event_us,
    events.is_date,
    events.event_value,
    events.value_key,
    events.event_us + builds.reach_us as needed_until_us
from {{ events }} as events
inner join {{ builds }} as builds on events.event_name = builds.name and builds.kind = 'buffer'
where
    {{ seqab.from_day_of(from_us, events) if longest_reach_us else 'false' }}
    and events.event_us >= greatest(builds.read_from_us, {{ batch.settled_us }} - builds.reach_us)
    and events.event_us < {{ batch.settled_us }}

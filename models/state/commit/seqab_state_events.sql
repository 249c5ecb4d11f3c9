{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Settled events that a window which is still open, or a future unit's CUPED period, may yet need.
{% set events = ref('seqab_stg_events') %}
{% set builds = ref('seqab_int_builds') %}

{% set settled_us = seqab.batch().settled_us %}
{% set from_us = seqab.greatest('read_from_us', '%d - keep_us' % settled_us) %}
{% set first_us = seqab.value_of(builds, "min(case when kind = 'buffer' then %s end)" % from_us) %}

select
    builds.build_id,
    events.unit_id as {{ seqab.state_unit_column(events) }},
    events.event_name,
    events.event_us,
    events.is_date,
    events.event_value,
    events.value_key,
    events.event_us + builds.keep_us as needed_until_us
from {{ events }} as events
inner join {{ builds }} as builds on events.event_name = builds.name and builds.kind = 'buffer'
where
    {{ seqab.from_day_of(first_us, events) if first_us is not none else 'false' }}
    and events.event_us >= {{ from_us }}
    and events.event_us < {{ settled_us }}

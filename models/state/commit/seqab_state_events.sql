{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Settled events that a window which is still open, or a future unit's CUPED period, may yet need. A new buffer takes
-- from the one before it the days that have lost rows, and those that only a parked stream needs.
-- depends_on: {{ ref('seqab_int_settling') }}
{% set events = ref('seqab_stg_events') %}
{% set builds = ref('seqab_int_builds') %}
{% set baselines = ref('seqab_int_baselines') %}

{% set settling, unit = seqab.settling(), seqab.state_unit_column(events) %}
{% set from_us = seqab.greatest('read_from_us', '%d - keep_us' % settling.settled_us) %}
{% set first_us = seqab.value_of(builds, "min(case when kind = 'buffer' then %s end)" % from_us) %}
{% set columns = 'event_name, event_us, is_date, event_value, value_key' %}

with buffers as (
    select *, {{ from_us }} as from_us from {{ builds }}
    where kind = 'buffer'
),

copied_days as (
    select buffers.name, baselines.day
    from buffers
    inner join {{ baselines }} as baselines on buffers.name = baselines.staged_name and baselines.input = 'events'
    where buffers.read_from_us is null and baselines.is_settled and not baselines.is_fresh
)

select
    buffers.build_id,
    events.unit_id as {{ unit }},
    events.{{ columns | replace(', ', ', events.') }},
    events.event_us + buffers.keep_us as needed_until_us
from {{ events }} as events
inner join buffers on events.event_name = buffers.name
left join copied_days on buffers.name = copied_days.name and {{ seqab.day_of('events.event_us') }} = copied_days.day
where
    {{ seqab.from_day_of(first_us, events) if first_us is not none else 'false' }}
    and events.event_us >= buffers.from_us
    and events.event_us < {{ settling.settled_us }}
    and (copied_days.day is null or buffers.replaced_id is null)

union all

select
    buffers.build_id,
    stored.{{ unit }},
    stored.{{ columns | replace(', ', ', stored.') }},
    {{ seqab.greatest('stored.needed_until_us', 'stored.event_us + buffers.keep_us') }} as needed_until_us
from {{ seqab.stored_rows('events', '%s, %s, build_id, needed_until_us' % (unit, columns)) }} as stored
inner join buffers on stored.build_id = buffers.replaced_id and buffers.read_from_us is null
left join copied_days on buffers.name = copied_days.name and {{ seqab.day_of('stored.event_us') }} = copied_days.day
where
    stored.needed_until_us >= {{ settling.buffered_us }}
    and stored.event_us < {{ settling.settled_us }}
    and (copied_days.day is not null or stored.event_us < buffers.from_us)

{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The recent events that windows which are still open, and CUPED, look back at.
{% set events = ref('seqab_stg_events') %}
{% set builds = ref('seqab_int_builds') %}

{% set columns = seqab.state_unit_column(events) ~ ', event_name, event_us, is_date, event_value, value_key' %}
{% set from_us = seqab.value_of(builds, 'min(read_from_us)') or seqab.batch().read_from_us or 0 %}

select {{ columns }}, false as is_raw
from {{ seqab.stored_rows('events', columns ~ ', build_id, needed_until_us') }} as stored
where
    build_id in (select builds.replaced_id from {{ builds }} as builds)
    and needed_until_us >= {{ from_us | int }}

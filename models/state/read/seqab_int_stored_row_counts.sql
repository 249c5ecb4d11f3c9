{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The counts of raw rows on settled days.
{% set events = ref('seqab_stg_events') %}
{% set builds = ref('seqab_int_builds') %}

select * from {{ seqab.stored_row_counts(builds, events) }} as stored

{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Counts of input rows on settled days, so that warnings about them outlive the look-back. Each run writes them all.
{% set row_counts = ref('seqab_int_row_counts') %}
{% set stored = ref('seqab_int_stored_row_counts') %}
{% set tally_names = ref('seqab_int_tally_names') %}

{% set columns = 'input, name, status, day, row_count, midnight_rows, dated_rows, zero_rows, latest_us, example' %}

with counts as (
    select {{ columns }} from {{ row_counts }}
    union all
    -- A metric that has dropped out may come back for its own.
    select {{ columns }} from {{ stored }}
    where
        input = 'events' and name is not null
        and name not in (select tally_names.event_name from {{ tally_names }} as tally_names)
        and name not in (
            select counts.name from {{ row_counts }} as counts
            where counts.input = 'events' and counts.name is not null
        )
)

select cast(0 as bigint) as build_id, *
from counts
where day is not null and latest_us < {{ seqab.settling().settled_us }}

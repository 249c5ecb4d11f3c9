-- All that the checks and the timelines need to know about the raw rows.
{% set metrics = ref('seqab_stg_metrics') %}
{% set exposure_counts = ref('seqab_int_exposure_counts') %}
{% set event_counts = ref('seqab_int_event_counts') %}
{% set builds = ref('seqab_int_builds') if seqab.keeps_state() %}

with counts as (
    select 'exposures' as input, * from {{ exposure_counts }}
    union all
    select 'events' as input, * from {{ event_counts }}
)

select * from {{ seqab.with_stored_row_counts('counts', metrics, builds) if builds else 'counts' }}

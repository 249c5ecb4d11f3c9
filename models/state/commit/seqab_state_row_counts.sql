{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Counts of input rows on settled days, so that warnings about them outlive the look-back.
{% set builds = ref('seqab_int_builds') %}
{% set row_counts = ref('seqab_int_row_counts') %}

select
    builds.build_id,
    counts.input,
    counts.name,
    counts.status,
    counts.day,
    {% for column in ['row_count', 'midnight_rows', 'dated_rows', 'zero_rows'] %}
        counts.{{ column }},
    {% endfor %}
    counts.latest_us,
    counts.example
from {{ row_counts }} as counts
inner join {{ builds }} as builds on builds.kind = 'row_counts'
where counts.is_scanned and counts.day is not null and counts.latest_us < {{ seqab.batch().settled_us }}

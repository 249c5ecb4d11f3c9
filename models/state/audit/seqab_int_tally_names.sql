{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The names under which each metric's events are tallied: as it reads them, and raw. The raw rows of a source go by the
-- source's own name, which no edit changes.
{% set sides = ref('seqab_stg_sides') %}

with sides as (
    select *, coalesce('source ' || source, unfiltered_name) as raw_name from {{ sides }}
),

names as (
    select metric_id, unit_type, raw_name, unfiltered_name, unfiltered_label, event_name, 1 as is_read from sides
    union all
    select
        metric_id, unit_type, raw_name, unfiltered_name, unfiltered_label, unfiltered_name as event_name, 0 as is_read
    from sides
)

select
    metric_id,
    unit_type,
    event_name,
    case when event_name = unfiltered_name then raw_name else event_name end as name,
    raw_name,
    unfiltered_label as label,
    max(is_read) = 1 as is_read
from names
group by metric_id, unit_type, event_name, unfiltered_name, raw_name, unfiltered_label

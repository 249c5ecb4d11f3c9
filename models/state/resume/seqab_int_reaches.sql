{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- How long before a unit starts to count an event can still matter to it: windows and CUPED look back.
with metrics as (
    select *, coalesce(delay_us + window_us, 0) + coalesce(cuped_us, 0) as reach_us
    from {{ ref('seqab_stg_metrics') }}
),

named as (
    select event_name, reach_us from metrics
    union all
    select denominator_event_name as event_name, reach_us from metrics
)

-- One more day, for events that are dated and not timed.
select event_name, max(reach_us) + {{ seqab.day_us() }} as reach_us
from named
where reach_us > 0 and event_name is not null
group by event_name

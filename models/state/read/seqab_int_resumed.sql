{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- From when each running analysis reads its rows, since the state has those before. NULL for one that is built afresh.
{% set sides = ref('seqab_stg_sides') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set builds = ref('seqab_int_builds') %}

-- Until its recent events are stored too, a metric that looks back must find them in the input.
with unbuffered as (
    select sides.metric_id, sides.unit_type, max(buffers.keep_us) as keep_us
    from {{ sides }} as sides
    inner join {{ builds }} as buffers on sides.event_name = buffers.name
    where buffers.kind = 'buffer' and buffers.read_from_us is null
    group by sides.metric_id, sides.unit_type
)

select
    requested.experiment_id,
    requested.metric_id,
    cohorts.read_from_us as exposures_from_us,
    streams.read_from_us - case
        when coalesce(requested.window_us, requested.cuped_us) is null then 0 else coalesce(unbuffered.keep_us, 0)
    end as events_from_us,
    streams.read_from_us as counts_from_us,
    -- Sums that format 1 stored for a clipped ratio can only go on by the rule that made them.
    streams.outdated <> 'ratio' as may_shrink_denominator
from {{ requested }} as requested
inner join {{ builds }} as cohorts on requested.experiment_id = cohorts.experiment_id and cohorts.kind = 'cohort'
inner join {{ builds }} as streams
    on
        requested.experiment_id = streams.experiment_id
        and requested.metric_id = streams.name and streams.kind = 'stream'
left join unbuffered on {{ seqab.same('requested', 'unbuffered', 'metric_id, unit_type') }}

{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The times of each running analysis, and from when it reads its rows, since the state has those before. Those are NULL
-- for one that is built afresh.
-- depends_on: {{ ref('seqab_int_settling') }}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set builds = ref('seqab_int_builds') %}

select
    requested.experiment_id,
    requested.metric_id,
    cohorts.started_us,
    cohorts.ended_us,
    cohorts.cutoff_us,
    cohorts.look_every_us,
    cohorts.earlier_from_us,
    cohorts.read_from_us as exposures_from_us,
    -- A metric with no build has an error, and needs no event. Its experiment's units go on all the same.
    case
        when streams.build_id is null then {{ seqab.as_of_us() }}
        else {{ seqab.greatest('streams.read_from_us', 'streams.raw_from_us') }}
    end as events_from_us,
    streams.read_from_us as counts_from_us,
    -- Sums that format 1 stored for a clipped ratio can only go on by the rule that made them.
    coalesce(streams.outdated, '') <> 'ratio' as may_shrink_denominator
from {{ requested }} as requested
inner join {{ builds }} as cohorts on requested.experiment_id = cohorts.experiment_id and cohorts.kind = 'cohort'
left join {{ builds }} as streams
    on
        requested.experiment_id = streams.experiment_id
        and requested.metric_id = streams.name and streams.kind = 'stream'

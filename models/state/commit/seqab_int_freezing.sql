{{ config(enabled=seqab.keeps_state()) }}

-- Experiments that nothing can change any more.
{% set builds = ref('seqab_int_builds') %}
{% set fates = ref('seqab_int_fates') %}
{% set timelines = ref('seqab_int_timelines') %}
{% set data_errors = ref('seqab_int_data_errors') %}
{% set gaps = ref('seqab_int_gaps') %}

{% set as_of_us = seqab.as_of_us() %}

-- An archive takes in nothing more, so an experiment waits while it may lack something.
with waiting as (
    -- A metric that has an error.
    select experiment_id from {{ data_errors }}
    where scope <> 'nothing' and experiment_id is not null
    union all
    -- An edit that could not be applied, or rows that have vanished from the look-back.
    select experiment_id from {{ fates }}
    where not is_as_configured or holds_back
    union all
    -- The last events, if their feed has stopped.
    select experiment_id from {{ gaps }}
    where is_at_end and {{ seqab.day_from_us('first_day') }} > {{ as_of_us - seqab.grace_us() }}
    union all
    -- A metric that has stored rows, and has dropped out or been edited so that it reads nothing.
    select previous.experiment_id
    from {{ seqab.last_ledger() }} as previous
    inner join {{ builds }} as cohorts on previous.cohort_id = cohorts.build_id
    left join {{ fates }} as fates
        on previous.experiment_id = fates.experiment_id and previous.name = fates.metric_id
    where
        previous.kind = 'stream'
        and coalesce(previous.parked_us, {{ as_of_us }}) > {{ as_of_us - seqab.grace_us() }}
        and not coalesce(fates.has_had_rows or fates.build_id = previous.build_id, false)
        and (not previous.is_witnessed or previous.build_id in (
            select witnesses.build_id from {{ seqab.stored_rows('witnesses', 'build_id') }} as witnesses
        ))
)

select builds.experiment_id, builds.build_id, builds.fingerprint
from {{ timelines }} as timelines
inner join {{ builds }} as builds on timelines.experiment_id = builds.experiment_id and builds.kind = 'archive'
where
    timelines.final_us < {{ seqab.settling().settled_us }}
    and timelines.experiment_id not in (select waiting.experiment_id from waiting)

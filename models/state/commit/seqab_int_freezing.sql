{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- Experiments that nothing can change any more. One with an error waits, or its archive would lack a metric.
select timelines.*, builds.build_id, builds.fingerprint
from {{ ref('seqab_int_timelines') }} as timelines
inner join {{ ref('seqab_int_builds') }} as builds
    on timelines.experiment_id = builds.experiment_id and builds.kind = 'archive'
where
    timelines.final_us < {{ seqab.batch().settled_us }}
    and not exists (
        select 1 from {{ ref('seqab_int_data_errors') }} as errors
        where errors.experiment_id = timelines.experiment_id and errors.scope <> 'nothing'
    )

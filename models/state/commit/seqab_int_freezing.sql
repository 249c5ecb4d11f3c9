{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- Experiments that nothing can change any more. One with an error waits, or its archive would lack a metric.
{% set builds = ref('seqab_int_builds') %}
{% set timelines = ref('seqab_int_timelines') %}
{% set data_errors = ref('seqab_int_data_errors') %}

select timelines.*, builds.build_id, builds.fingerprint
from {{ timelines }} as timelines
inner join {{ builds }} as builds
    on timelines.experiment_id = builds.experiment_id and builds.kind = 'archive'
where
    timelines.final_us < {{ seqab.batch().settled_us }}
    and not exists (
        select 1 from {{ data_errors }} as errors
        where errors.experiment_id = timelines.experiment_id and errors.scope <> 'nothing'
    )

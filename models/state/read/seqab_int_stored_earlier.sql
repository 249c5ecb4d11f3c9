{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The stored exposures from before a running experiment's start. After a restart, the units of its last build are among
-- them.
{% set exposures = ref('seqab_stg_exposures') %}
{% set builds = ref('seqab_int_builds') %}

{% set unit = seqab.state_unit_column(exposures) %}

select
    stored.experiment_id,
    stored.{{ unit }} as unit_id,
    stored.exposed_us,
    stored.build_id = builds.build_id as is_held
from {{ seqab.stored_rows('units', 'experiment_id, exposed_us, build_id, ' ~ unit) }} as stored
inner join {{ builds }} as builds on stored.experiment_id = builds.experiment_id and builds.kind = 'cohort'
where stored.exposed_us < builds.started_us and stored.{{ unit }} is not null

{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The stored units that have several rows, or new exposures.
{% set exposures = ref('seqab_stg_exposures') %}
{% set known = seqab.known_columns(seqab.features(ref('seqab_int_features'))) %}
{% set builds = ref('seqab_int_builds') %}

{% set from_us = seqab.value_of(builds, 'min(read_from_us)') %}
{% set stored = seqab.stored_units(exposures, builds, known) %}

select
    {{ (['experiment_id', 'unit_id', 'arm'] + seqab.segment_columns() + known) | join(', ') }},
    was_multi_arm,
    lost_first_arm,
    was_counted,
    exposed_us
from {{ stored }} as stored
where unit_id in (
    select exposures.unit_id from {{ exposures }} as exposures
    where {{ seqab.from_day_of(from_us, exposures) if from_us is not none else 'false' }}
    union all
    select changed.unit_id from {{ stored }} as changed
    where changed.was_multi_arm = 1 or changed.was_counted <> 1
)

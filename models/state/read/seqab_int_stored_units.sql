{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The stored units that have several rows, or new exposures.
{% set exposures = ref('seqab_stg_exposures') %}
{% set known = seqab.known_columns(seqab.features(ref('seqab_int_features'))) %}
{% set builds = ref('seqab_int_builds') %}

select
    {{ (['experiment_id', 'unit_id', 'arm'] + seqab.segment_columns() + known) | join(', ') }},
    was_multi_arm,
    lost_first_arm,
    was_counted,
    exposed_us
from {{ seqab.stored_units(exposures, builds, known, are_quiet=false) }} as stored

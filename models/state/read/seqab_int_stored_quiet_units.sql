{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The other stored units. Each is its own first exposure, so a daily run need not group them all again.
{% set exposures = ref('seqab_stg_exposures') %}
{% set known = seqab.known_columns(seqab.features(ref('seqab_int_features'))) %}
{% set builds = ref('seqab_int_builds') %}

select
    {{ (['experiment_id', 'unit_id'] + seqab.segment_columns() + known) | join(', ') }},
    false as stays_multi_arm,
    was_multi_arm,
    was_counted,
    exposed_us,
    false as is_multi_arm,
    arm,
    true as has_first_arm
from {{ seqab.stored_units(exposures, builds, known, are_quiet=true) }} as stored

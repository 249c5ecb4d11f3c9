{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The stored units, as exposures. A unit's `was_counted` add up to 1 if the stored moves count it, and otherwise to 0.
{% set exposures = ref('seqab_stg_exposures') %}
{% set builds = ref('seqab_int_builds') %}

{% set unit = seqab.state_unit_column(exposures) %}
{% set columns = ['experiment_id', unit, 'arm'] + seqab.segment_columns() %}

select
    {{ columns | join(', ') }},
    case when is_multi_arm then 1 else 0 end as was_multi_arm,
    case when is_counted then 1 when is_retraction then -1 else 0 end as was_counted,
    exposed_us
from {{ seqab.stored_rows(
    'units', columns | join(', ') ~ ', exposed_us, is_multi_arm, is_counted, is_retraction, build_id'
) }} as stored
where build_id in (select builds.build_id from {{ builds }} as builds)

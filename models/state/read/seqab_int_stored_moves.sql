{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The settled moves of the analyses that go on.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set builds = ref('seqab_int_builds') %}

{% set columns = [seqab.key_columns(), 'stratum, size_class, look_number, units']
    + seqab.move_columns(features.parts) %}

select
    {% for sum in seqab.event_sums() %}
        {{ seqab.as_double('null') }} as {{ sum }},
    {% endfor %}
    {{ columns | join(', ') }}
from {{ seqab.stored_moves(columns) }} as stored
where build_id in (select builds.build_id from {{ builds }} as builds)

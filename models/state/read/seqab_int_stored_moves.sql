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
    stored.{{ columns | join(', ') | replace(', ', ', stored.') }}
from {{ seqab.stored_rows('moves', (columns + ['build_id', 'batch_id']) | join(', ')) }} as stored
inner join {{ builds }} as builds on stored.build_id = builds.build_id and stored.batch_id >= builds.moves_batch_id

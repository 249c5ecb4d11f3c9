{{ config(enabled=seqab.keeps_state(), materialized=seqab.cte_or_table()) }}

-- The first exposures that this run has found, and those of all other stored units. Each of those has one stored row,
-- so a daily run need not group them again.
{% set known = seqab.known_columns(seqab.features(ref('seqab_int_features'))) %}
{% set builds = ref('seqab_int_builds') %}
{% set earlier = ref('seqab_int_stored_earlier') %}
{% set found = ref('seqab_int_first_exposures') %}

select * from {{ found }}

union all

select
    {% for column in ['experiment_id', 'unit_id'] + seqab.segment_columns() + known %}
        stored.{{ column }},
    {% endfor %}
    false as stays_multi_arm,
    stored.was_multi_arm,
    stored.was_counted,
    stored.exposed_us,
    false as is_multi_arm,
    stored.arm,
    true as has_first_arm,
    earlier.unit_id is not null as is_earlier
from {{ seqab.stored_units(found, builds, known) }} as stored
left join {{ found }} as found on {{ seqab.same('stored', 'found', 'experiment_id, unit_id') }}
left join {{ earlier }} as earlier on {{ seqab.same('stored', 'earlier', 'experiment_id, unit_id') }}
where found.unit_id is null

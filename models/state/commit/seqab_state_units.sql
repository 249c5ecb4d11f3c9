{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Settled first exposures. A unit gets one more row whenever it is left out, counts again, turns up in a second arm or
-- reaches a level of its activation. The rows that are `is_earlier` are exposures from before the experiment's start.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set builds = ref('seqab_int_builds') %}
{% set earlier = ref('seqab_int_stored_earlier') %}
{% set units = ref('seqab_int_units') %}

{% set settled_us, levels = seqab.settling().settled_us, seqab.activation_columns(features) %}
{% set facts = ['arm'] + seqab.segment_columns() + seqab.known_columns(features) | reject('in', levels) | list %}

with units as (
    select *, case when left_out is null then 1 else 0 end - coalesce(was_counted, 0) as change
    from {{ units }}
    where exposed_us < {{ settled_us }}
)

select
    builds.build_id,
    units.experiment_id,
    units.unit_id as {{ seqab.state_unit_column(units) }},
    units.exposed_us,
    {% for column in facts %}
        units.{{ column }},
    {% endfor %}
    {% for column in levels %}
        case when units.{{ column }} < {{ settled_us }} then units.{{ column }} end as {{ column }},
    {% endfor %}
    units.stays_multi_arm as is_multi_arm,
    units.has_first_arm,
    units.change = 1 as is_counted,
    units.change = -1 as is_retraction,
    cast(null as boolean) as is_earlier
from units
inner join {{ builds }} as builds on units.experiment_id = builds.experiment_id and builds.kind = 'cohort'
where
    units.was_counted is null or units.change <> 0 or (units.stays_multi_arm and units.was_multi_arm = 0)
    {% for column in levels %}
        or (units.is_new_{{ column }} and units.{{ column }} < {{ settled_us }})
    {% endfor %}

union all

select
    builds.build_id,
    earlier.experiment_id,
    earlier.unit_id,
    earlier.exposed_us,
    {% for column in facts + levels + ['is_multi_arm', 'has_first_arm', 'is_counted', 'is_retraction'] %}
        null as {{ column }},
    {% endfor %}
    true as is_earlier
from {{ earlier }} as earlier
inner join {{ builds }} as builds on earlier.experiment_id = builds.experiment_id and builds.kind = 'cohort'
where not earlier.is_held and earlier.exposed_us < {{ settled_us }}

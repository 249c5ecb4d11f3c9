{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Settled first exposures. A unit gets one more row whenever it is left out, counts again or turns up in a second arm.
{% set builds = ref('seqab_int_builds') %}
{% set units = ref('seqab_int_units') %}

with units as (
    select *, case when left_out is null then 1 else 0 end - coalesce(was_counted, 0) as change
    from {{ units }}
    where exposed_us < {{ seqab.settling().settled_us }}
)

select
    builds.build_id,
    {% for column in ['experiment_id', 'arm'] + seqab.segment_columns() %}
        units.{{ column }},
    {% endfor %}
    units.unit_id as {{ seqab.state_unit_column(units) }},
    units.exposed_us,
    units.stays_multi_arm as is_multi_arm,
    units.has_first_arm,
    units.change = 1 as is_counted,
    units.change = -1 as is_retraction
from units
inner join {{ builds }} as builds on units.experiment_id = builds.experiment_id and builds.kind = 'cohort'
where units.was_counted is null or units.change <> 0 or (units.stays_multi_arm and units.was_multi_arm = 0)

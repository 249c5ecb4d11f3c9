{{ config(enabled=seqab.keeps_state() and seqab.has_input('exclusions')) }}

-- The ids whose rows are deleted from each build, once the ledger has committed the moves that take them back.
{% set experiments = ref('seqab_stg_experiments') %}
{% set exclusions = ref('seqab_stg_exclusions') %}
{% set sides = ref('seqab_stg_sides') %}
{% set builds = ref('seqab_int_builds') %}
{% set earlier = ref('seqab_int_stored_earlier') %}
{% set units = ref('seqab_int_units') %}

{% set unit = seqab.state_unit_column(units) %}

with erased as (
    select experiment_id, unit_type, unit_id from {{ exclusions }}
    where {{ 'erase and problem is null' if seqab.has_row(exclusions, 'erase') else 'false' }}
),

builds as (
    select distinct build_id, kind, experiment_id, name
    from (
        select build_id, kind, experiment_id, name from {{ builds }}
        union all
        select build_id, kind, experiment_id, name from {{ seqab.last_ledger() }} as previous
    ) as all_builds
),

-- Parked builds have units too.
known as (
    select known.experiment_id, known.unit_id, experiments.unit_type
    from (
        select experiment_id, unit_id from {{ units }}
        union all
        select experiment_id, {{ unit }} as unit_id
        from {{ seqab.stored_rows('units', 'experiment_id, ' ~ unit) }} as stored
        union all
        select experiment_id, unit_id from {{ earlier }}
    ) as known
    left join {{ experiments }} as experiments on known.experiment_id = experiments.experiment_id
)

select distinct builds.build_id, known.unit_id
from known
inner join erased on known.unit_id = erased.unit_id and {{ seqab.applies_to('erased', 'known') }}
inner join builds on known.experiment_id = builds.experiment_id and builds.kind in ('cohort', 'stream')

union all

-- A buffer serves every experiment, so it keeps the id of a unit that may still count in one.
select distinct builds.build_id, erased.unit_id
from erased
cross join builds
left join (
    select sides.event_name, min(types.unit_type) as least_type, max(types.unit_type) as greatest_type
    from {{ sides }} as sides
    inner join (select distinct coalesce(lower(unit_type), '') as unit_type from {{ experiments }}) as types
        on sides.unit_type in ('', types.unit_type)
    group by sides.event_name
) as readers on builds.name = readers.event_name
where
    builds.kind = 'buffer' and erased.experiment_id is null
    and coalesce(erased.unit_type = readers.least_type and erased.unit_type = readers.greatest_type, true)

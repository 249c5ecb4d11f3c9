{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The stored exposures from before a running experiment's start. A new build takes over those of earlier builds on the
-- days that it cannot read again. After a restart, those are the first attempt's units.
{% set exposures = ref('seqab_stg_exposures') %}
{% set tallies = ref('seqab_int_tallies') %}
{% set builds = ref('seqab_int_builds') %}

{% set unit = seqab.state_unit_column(exposures) %}

with readable as (
    select name, day from {{ tallies }}
    where
        input = 'exposures' and is_scanned and most_rows > 0
        and case loss
            when 'purged' then false
            when 'vanished' then {{ seqab.setting('accept_loss') | lower }}
            when 'removed' then not is_trimmed or {{ seqab.is_full_refresh() | lower }}
            else true
        end
)

select
    stored.experiment_id,
    stored.{{ unit }} as unit_id,
    stored.exposed_us,
    stored.build_id = builds.build_id as is_held
from {{ seqab.stored_rows('units', 'experiment_id, exposed_us, build_id, ' ~ unit) }} as stored
inner join {{ builds }} as builds on stored.experiment_id = builds.experiment_id and builds.kind = 'cohort'
left join readable on stored.experiment_id = readable.name and {{ seqab.day_of('stored.exposed_us') }} = readable.day
where
    stored.exposed_us < builds.started_us and stored.{{ unit }} is not null
    and (stored.build_id = builds.build_id or (builds.earlier_from_us is null and readable.day is null))

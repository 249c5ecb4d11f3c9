{{ config(enabled=seqab.keeps_state()) }}

-- The units that were exposed before a running experiment's start, with `is_held` if its build has stored that.
-- A new build takes over the rows of earlier builds on the days that it cannot read again. After a restart, those are
-- the first attempt's units.
{% set exposures = ref('seqab_stg_exposures') %}
{% set tallies = ref('seqab_int_tallies') %}
{% set builds = ref('seqab_int_builds') %}
{% set ranges = ref('seqab_int_ranges') %}

{% set unit, unstored = seqab.state_unit_column(exposures), seqab.earlier_exposures(exposures, ranges) %}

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
),

earlier as (
    select
        stored.experiment_id,
        stored.{{ unit }} as unit_id,
        stored.exposed_us,
        stored.build_id = builds.build_id as is_held
    from {{ seqab.stored_rows('units', 'experiment_id, exposed_us, build_id, ' ~ unit) }} as stored
    inner join {{ builds }} as builds on stored.experiment_id = builds.experiment_id and builds.kind = 'cohort'
    left join readable
        on stored.experiment_id = readable.name and {{ seqab.day_of('stored.exposed_us') }} = readable.day
    where
        stored.exposed_us < builds.started_us and stored.{{ unit }} is not null
        and (stored.build_id = builds.build_id or (builds.earlier_from_us is null and readable.day is null))
    {% if unstored %}
        union all
        select experiment_id, unit_id, exposed_us, false as is_held from {{ unstored }} as unstored
    {% endif %}
)

select experiment_id, unit_id, min(exposed_us) as exposed_us, count(case when is_held then 1 end) > 0 as is_held
from earlier
group by experiment_id, unit_id

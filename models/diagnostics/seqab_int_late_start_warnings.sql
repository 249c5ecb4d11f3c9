{{ config(materialized='ephemeral') }}

-- Experiments whose started_at leaves out many units: those exposed before it, and never while the experiment ran.
{% set experiments = ref('seqab_stg_experiments') %}
{% set exposures = ref('seqab_stg_exposures') %}
{% set ranges = ref('seqab_int_exposure_ranges') %}
{% set units = ref('seqab_int_units') %}
{% set enrollment = ref('seqab_int_enrollment') %}
{% set row_counts = ref('seqab_int_row_counts') %}
{% set builds = ref('seqab_int_builds') if seqab.keeps_state() %}

{% set before_start %}
    select experiment_id, {{ seqab.plausible_range_us()[0] }} as from_us, least(started_us, as_of_us) as until_us
    from {{ experiments }}
    where started_us is not null and experiment_id in (select ranges.experiment_id from {{ ranges }} as ranges)
{% endset %}
{% set early_ranges = seqab.with_stored_early_rows('(' ~ before_start ~ ')', row_counts, enrollment, builds) %}
{% set bounds = seqab.query(row_counts, 'select min(from_us), max(until_us) from ' ~ early_ranges ~ ' as ranges') %}
{% set from_us, until_us = bounds[0] if bounds else (none, none) %}

with early as (
    select exposures.experiment_id, exposures.unit_id, min(exposures.exposed_us) as exposed_us
    from {{ exposures }} as exposures
    inner join {{ early_ranges }} as ranges on exposures.experiment_id = ranges.experiment_id
    where
        {{ seqab.on_days_between(from_us, until_us, exposures) }}
        and exposures.unit_id is not null
        and exposures.arm is not null
        and exposures.exposed_us >= ranges.from_us
        and exposures.exposed_us < ranges.until_us
    group by exposures.experiment_id, exposures.unit_id
),

left_out as (
    select early.experiment_id, count(*) as units, min(early.exposed_us) as first_exposed_us
    from early
    left join {{ seqab.with_stored_units(units, builds) }} as counted
        on {{ seqab.same('early', 'counted', 'experiment_id, unit_id') }}
    where counted.unit_id is null
    group by early.experiment_id
)

select {{ seqab.problem('late_start',
    'The started_at of experiment "{early.experiment_id}" leaves out {early.units} of its
    {cast(early.units + coalesce(enrolled.units, 0) as bigint)} units, which were exposed only before it. The first came
    at {' ~ seqab.time_text('early.first_exposed_us') ~ '}. If they belong in the experiment, set started_at to that
    day. If not, filter them out of seqab_exposures.', 'early.experiment_id', rows='early.units') }}
from left_out as early
left join ({{ seqab.enrolled_units(enrollment) }}) as enrolled on early.experiment_id = enrolled.experiment_id
where {{ seqab.leaves_out_many('early.units', 'enrolled.units') }}

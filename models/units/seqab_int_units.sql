-- Each unit as of its first exposure to an experiment.
{% set exposures = ref('seqab_stg_exposures') %}
{% set ranges = ref('seqab_int_exposure_ranges') %}
{% set builds = ref('seqab_int_builds') if seqab.keeps_state() %}

{% set from_us = seqab.query_value(ranges, 'select min(from_us) from ' ~ ranges) %}

with first_exposures as (
    select
        exposures.experiment_id,
        exposures.unit_id,
        min(exposures.arm) as arm,
        {% for column in seqab.segment_columns() %}
            {{ seqab.earliest('exposures.' ~ column, 'exposures.exposed_us') }} as {{ column }},
        {% endfor %}
        min(exposures.exposed_us) as exposed_us,
        min(exposures.arm) <> max(exposures.arm) as is_multi_arm
    from {{ exposures }} as exposures
    inner join {{ ranges }} as ranges on exposures.experiment_id = ranges.experiment_id
    where
        {{ seqab.from_day_of(from_us, exposures) }}
        and exposures.unit_id is not null
        and exposures.arm is not null
        and exposures.exposed_us >= ranges.from_us
        and exposures.exposed_us < ranges.until_us
    group by exposures.experiment_id, exposures.unit_id
)

select * from {{ seqab.without_stored_units('first_exposures', builds) if builds else 'first_exposures' }}

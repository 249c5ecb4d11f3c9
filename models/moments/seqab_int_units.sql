-- A row for each unit of each experiment, as of its first exposure.
with experiments as (
    select
        experiment_id,
        coalesce(started_us, -{{ seqab.forever_us() }}) as from_us,
        least(ended_us, as_of_us) as until_us
    from {{ ref('seqab_stg_experiments') }}
    where experiment_id in (
        select assignments.experiment_id from {{ ref('seqab_int_assignments') }} as assignments
    )
)

select
    exposures.experiment_id,
    exposures.unit_id,
    min(exposures.arm) as arm,
    {% for segment in seqab.segments() %}
        {{ seqab.earliest('exposures.' ~ segment.column, 'exposures.exposed_us') }} as {{ segment.column }},
    {% endfor %}
    min(exposures.exposed_us) as exposed_us,
    min(exposures.arm) <> max(exposures.arm) as is_multi_arm
from {{ ref('seqab_stg_exposures') }} as exposures
inner join experiments on exposures.experiment_id = experiments.experiment_id
where
    exposures.unit_id is not null
    and exposures.arm is not null
    and exposures.exposed_us >= experiments.from_us
    and exposures.exposed_us < experiments.until_us
group by exposures.experiment_id, exposures.unit_id

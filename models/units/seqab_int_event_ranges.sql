-- How far back this run reads the events of each analysis: to the day of its first exposure, less its CUPED period.
{% set ranges = ref('seqab_int_ranges') %}
{% set enrollment = ref('seqab_int_enrollment') %}

with exposed as (
    select experiment_id, {{ seqab.day_start_us('min(first_exposed_us)') }} as first_day_us
    from {{ enrollment }}
    group by experiment_id
)

select
    ranges.experiment_id,
    ranges.metric_id,
    coalesce(ranges.events_from_us, exposed.first_day_us - coalesce(ranges.cuped_us, 0)) as events_from_us
from {{ ranges }} as ranges
left join exposed on ranges.experiment_id = exposed.experiment_id

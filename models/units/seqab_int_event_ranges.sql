-- How far back this run must read the events of each assignment: no further than its first exposure and
-- CUPED period, and in an incremental run no further than the look-back unless it is being built anew.
with exposed as (
    select experiment_id, min(first_exposed_us) as first_exposed_us
    from {{ ref('seqab_int_enrollment') }}
    group by experiment_id
)

select
    builds.*,
    coalesce(
        builds.read_from_us,
        {{ seqab.day_start_us('exposed.first_exposed_us') }} - coalesce(assignments.cuped_us, 0)
    ) as events_from_us
from {{ seqab.builds('stream') }} as builds
inner join {{ ref('seqab_int_assignments') }} as assignments
    on {{ seqab.same('builds', 'assignments', 'experiment_id, metric_id') }}
left join exposed on builds.experiment_id = exposed.experiment_id

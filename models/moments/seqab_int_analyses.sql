-- The assignments that passed every check. Only these are computed.
with errors as (
    select * from {{ ref('seqab_int_data_errors') }}
)

select
    assignments.*,
    coalesce(coalesce(timelines.final_us, experiments.ended_us - 1) < experiments.as_of_us, false) as is_ended,
    -- Metrics that read the same events over the same times share one stream of running totals.
    dense_rank() over (
        partition by assignments.experiment_id
        order by
            assignments.event_name, assignments.denominator_event_name,
            assignments.delay_us, assignments.window_us, assignments.cuped_us
    ) as stream_number
from {{ ref('seqab_int_assignments') }} as assignments
inner join {{ ref('seqab_stg_experiments') }} as experiments
    on assignments.experiment_id = experiments.experiment_id
left join {{ ref('seqab_int_timelines') }} as timelines
    on assignments.experiment_id = timelines.experiment_id
where not exists (
    select 1 from errors
    where
        errors.experiment_id = assignments.experiment_id
        and (errors.scope = 'experiment' or (errors.scope = 'pair' and errors.metric_id = assignments.metric_id))
)

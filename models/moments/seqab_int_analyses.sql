-- The assignments that passed every check. Only these are computed.
{# Metrics that read the same events over the same times share one stream of running totals.
   Stored streams are not shared, so that editing one metric rebuilds no other. #}
{% set stream = 'assignments.metric_id' if seqab.keeps_state() else 'assignments.event_name,
    assignments.denominator_event_name, assignments.delay_us, assignments.window_us, assignments.cuped_us' %}

with errors as (
    select * from {{ ref('seqab_int_data_errors') }}
)

select
    assignments.*,
    coalesce(
        assignments.had_ended, coalesce(timelines.final_us, experiments.ended_us - 1) < experiments.as_of_us, false
    ) as is_ended,
    dense_rank() over (partition by assignments.experiment_id order by {{ stream }}) as stream_number,
    bool_and(
        assignments.aggregation <> 'sum' and assignments.denominator_event_name is null and assignments.cuped_us is null
    ) over (partition by assignments.experiment_id, {{ stream }}) as only_counts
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

-- The assignments that passed every check. Only these are computed.
{# Metrics that read the same events over the same times share one stream of running totals.
   Stored streams are not shared, so that editing one metric rebuilds no other. #}
{% set stream = 'assignments.metric_id' if seqab.keeps_state() else 'assignments.event_name,
    assignments.denominator_event_name, assignments.delay_us, assignments.window_us, assignments.cuped_us,
    assignments.event_precision, assignments.skips_bad_values' %}
{# Sums that format 1 stored for a clipped ratio can only go on by the rule that made them. #}
{% set clips_ratio = "assignments.denominator_event_name is not null and coalesce(ranges.outdated, '') <> 'ratio'" %}

with errors as (
    select * from {{ ref('seqab_int_data_errors') }}
),

guessed_days as {{ seqab.names_guessed_as_days(ref('seqab_int_row_counts')) }}

select
    assignments.*,
    {{ seqab.day_guess('assignments', 'guessed_days') }} as day_guess,
    -- A ratio can be clipped only towards 0, since its denominator shrinks by the same factor.
    {{ clips_ratio }} as shrinks_denominator,
    case when assignments.cap > 0 or not ({{ clips_ratio }}) then assignments.cap end as applied_cap,
    case when assignments.floor <= 0 or not ({{ clips_ratio }}) then assignments.floor end as applied_floor,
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
left join {{ ref('seqab_int_event_ranges') }} as ranges
    on {{ seqab.same('assignments', 'ranges', 'experiment_id, metric_id') }}
where not exists (
    select 1 from errors
    where
        errors.experiment_id = assignments.experiment_id
        and (errors.scope = 'experiment' or (errors.scope = 'pair' and errors.metric_id = assignments.metric_id))
)

-- The requested analyses that passed every check. Only these are computed.
{% set metrics = ref('seqab_stg_metrics') %}
{% set experiments = ref('seqab_stg_experiments') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set row_counts = ref('seqab_int_row_counts') %}
{% set timelines = ref('seqab_int_timelines') %}
{% set errors = ref('seqab_int_data_errors') %}
{% set builds = ref('seqab_int_builds') if seqab.keeps_state() %}

with passed as (
    select
        requested.*,
        requested.denominator_event_name is not null {{ seqab.unless_stored_unshrunk('requested', builds) if builds }}
            as shrinks_denominator
    from {{ requested }} as requested
    where not exists (
        select 1 from {{ errors }} as errors
        where
            errors.experiment_id = requested.experiment_id
            and (errors.scope = 'experiment' or (errors.scope = 'analysis' and errors.metric_id = requested.metric_id))
    )
),

guessed_days as {{ seqab.names_guessed_as_days(row_counts) }}

select
    passed.*,
    {{ seqab.day_guess('passed', 'guessed_days', metrics) }} as day_guess,
    -- A ratio can be clipped only towards 0, since its denominator shrinks by the same factor.
    case when passed.cap > 0 or not passed.shrinks_denominator then passed.cap end as applied_cap,
    case when passed.floor <= 0 or not passed.shrinks_denominator then passed.floor end as applied_floor,
    coalesce(
        passed.had_ended, coalesce(timelines.final_us, experiments.ended_us - 1) < experiments.as_of_us, false
    ) as is_ended
from passed
inner join {{ experiments }} as experiments on passed.experiment_id = experiments.experiment_id
left join {{ timelines }} as timelines on passed.experiment_id = timelines.experiment_id

-- The requested analyses that passed every check. Only these are computed.
{% set experiments = ref('seqab_stg_experiments') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set ranges = ref('seqab_int_ranges') %}
{% set timelines = ref('seqab_int_timelines') %}
{% set errors = ref('seqab_int_data_errors') %}

with passed as (
    select
        requested.*,
        {% for column in ['started_us', 'ended_us', 'cutoff_us', 'look_every_us'] %}
            case when ranges.metric_id is null then experiments.{{ column }} else ranges.{{ column }} end
                as {{ column }},
        {% endfor %}
        requested.denominator_event_name is not null and coalesce(ranges.may_shrink_denominator, true)
            as shrinks_denominator
    from {{ requested }} as requested
    inner join {{ experiments }} as experiments on requested.experiment_id = experiments.experiment_id
    left join {{ ranges }} as ranges on {{ seqab.same('requested', 'ranges', 'experiment_id, metric_id') }}
    left join {{ errors }} as errors
        on
            requested.experiment_id = errors.experiment_id
            and (errors.scope = 'experiment' or (errors.scope = 'analysis' and requested.metric_id = errors.metric_id))
    where errors.experiment_id is null
)

select
    passed.*,
    -- Events are added up by the hour or by the day, even where looks are weekly.
    {{ seqab.least('passed.look_every_us', seqab.day_us()) }} as period_us,
    case when passed.look_every_us > {{ seqab.day_us() }} then 7 else 1 end as periods_per_look,
    -- A ratio can be clipped only towards 0, since its denominator shrinks by the same factor.
    case when passed.cap > 0 or not passed.shrinks_denominator then passed.cap end as applied_cap,
    case when passed.floor <= 0 or not passed.shrinks_denominator then passed.floor end as applied_floor,
    coalesce(passed.had_ended, coalesce(timelines.final_us, passed.ended_us - 1) < {{ seqab.as_of_us() }}, false)
        as is_ended
from passed
left join {{ timelines }} as timelines on passed.experiment_id = timelines.experiment_id

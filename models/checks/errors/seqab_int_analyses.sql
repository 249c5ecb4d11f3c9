-- The requested analyses that passed every check. Only these are computed.
{% set requested = ref('seqab_int_requested_analyses') %}
{% set ranges = ref('seqab_int_ranges') %}
{% set timelines = ref('seqab_int_timelines') %}
{% set errors = ref('seqab_int_data_errors') %}

with passed as (
    select
        requested.*,
        requested.denominator_event_name is not null and coalesce(ranges.may_shrink_denominator, true)
            as shrinks_denominator
    from {{ requested }} as requested
    left join {{ ranges }} as ranges on {{ seqab.same('requested', 'ranges', 'experiment_id, metric_id') }}
    left join {{ errors }} as errors
        on
            requested.experiment_id = errors.experiment_id
            and (errors.scope = 'experiment' or (errors.scope = 'analysis' and requested.metric_id = errors.metric_id))
    where errors.experiment_id is null
)

select
    passed.*,
    -- A ratio can be clipped only towards 0, since its denominator shrinks by the same factor.
    case when passed.cap > 0 or not passed.shrinks_denominator then passed.cap end as applied_cap,
    case when passed.floor <= 0 or not passed.shrinks_denominator then passed.floor end as applied_floor,
    coalesce(passed.had_ended, coalesce(timelines.final_us, passed.ended_us - 1) < {{ seqab.as_of_us() }}, false)
        as is_ended
from passed
left join {{ timelines }} as timelines on passed.experiment_id = timelines.experiment_id

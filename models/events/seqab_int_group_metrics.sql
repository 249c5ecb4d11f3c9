-- Each metric of each group of units, with small integer keys that stand in for text in the pass over events.
{% set events = ref('seqab_stg_events') %}
{% set experiments = ref('seqab_stg_experiments') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set enrollment = ref('seqab_int_enrollment') %}
{% set ranges = ref('seqab_int_event_ranges') %}
{% set row_counts = ref('seqab_int_row_counts') %}
{% set timelines = ref('seqab_int_timelines') %}
{% set analyses = ref('seqab_int_analyses') %}

{% set group = seqab.group_columns() %}
{% set reading = seqab.side_columns(metrics)
    + ['delay_us', 'window_us', 'cuped_us', 'event_precision', 'skips_bad_values', 'day_guess'] %}
{# Metrics that count the same events over the same times share one stream of running totals. #}
{% set stream = group ~ ', ' ~ reading | join(', ') ~ ', own_counting, denominator_own_counting'
    ~ seqab.by_stored_metric() %}
{% set is_plain = '(coalesce(denominator_event_name, own_counting) is null and cuped_us is null'
    ~ ' and funnel_depth = 0)' %}

with unit_groups as (
    select distinct {{ group }} from {{ enrollment }}
),

group_metrics as (
    select
        {{ seqab.group_columns('unit_groups') }},
        analyses.metric_id,
        {% for column in reading %}
            analyses.{{ column }},
        {% endfor %}
        {% for column in ['analyses.aggregation', 'analyses.denominator_aggregation'] %}
            {{ column }},
            case
                when {{ seqab.aggregation_has('distinct', column) }} or {{ seqab.is_per_event(column) }}
                    then {{ column }}
            end as {{ 'denominator_' if loop.last }}own_counting,
        {% endfor %}
        {% for step in seqab.steps(metrics) %}
            case when analyses.{{ step }}event_name is null then 0 else 1 end +
        {% endfor %}
        0 as funnel_depth,
        analyses.applied_cap,
        analyses.applied_floor,
        analyses.shrinks_denominator,
        analyses.at_least,
        analyses.cap_percentile,
        analyses.quantile,
        analyses.wait_us,
        ranges.events_from_us,
        experiments.period_us,
        experiments.ended_us,
        experiments.as_of_us,
        {{ (seqab.sorts_raw_events() and seqab.come_in_bursts(events, row_counts, timelines)) | lower }} as in_bursts,
        timelines.last_period
    from unit_groups
    inner join {{ analyses }} as analyses on unit_groups.experiment_id = analyses.experiment_id
    inner join {{ experiments }} as experiments on unit_groups.experiment_id = experiments.experiment_id
    inner join {{ timelines }} as timelines on unit_groups.experiment_id = timelines.experiment_id
    inner join {{ ranges }} as ranges on {{ seqab.same('analyses', 'ranges', 'experiment_id, metric_id') }}
)

select
    *,
    cast(dense_rank() over (order by {{ group }}) as integer) as group_key,
    cast(dense_rank() over (order by {{ stream }}) as integer) as stream_key,
    cast(dense_rank() over (order by {{ group }}, metric_id) as integer) as group_metric_key,
    -- Among the group's streams that only add up one kind of event.
    case
        when in_bursts and {{ is_plain }}
            then dense_rank() over (partition by {{ group }}, {{ is_plain }} order by {{ stream }})
    end as place,
    -- Such a stream takes the short cut of seqab_int_count_moves.
    {{ seqab.sorts_raw_events() }} and bool_and(
        not {{ seqab.reads_values('aggregation') }}
        and denominator_event_name is null
        and coalesce(cap_percentile, quantile) is null
        and cuped_us is null
        and funnel_depth = 0
    ) over (partition by {{ stream }}) as only_counts
from group_metrics

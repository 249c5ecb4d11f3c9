-- Each metric of each group of units, with small integer keys that stand in for text in the pass over events.
{% set experiments = ref('seqab_stg_experiments') %}
{% set enrollment = ref('seqab_int_enrollment') %}
{% set ranges = ref('seqab_int_event_ranges') %}
{% set analyses = ref('seqab_int_analyses') %}

{% set group = seqab.group_columns() %}
{# Metrics that read the same events over the same times share one stream of running totals. #}
{% set stream = group ~ ', event_name, denominator_event_name, delay_us, window_us, cuped_us, event_precision,
    skips_bad_values' ~ seqab.by_stored_metric() %}

with unit_groups as (
    select distinct {{ group }} from {{ enrollment }}
),

group_metrics as (
    select
        {{ seqab.group_columns('unit_groups') }},
        analyses.metric_id,
        analyses.event_name,
        analyses.aggregation,
        analyses.denominator_event_name,
        analyses.denominator_aggregation,
        analyses.applied_cap,
        analyses.applied_floor,
        analyses.shrinks_denominator,
        analyses.skips_bad_values,
        analyses.event_precision,
        analyses.day_guess,
        analyses.delay_us,
        analyses.window_us,
        analyses.cuped_us,
        analyses.wait_us,
        ranges.events_from_us,
        experiments.period_us,
        -- A window may run past the experiment's end; an open metric stops there.
        least(experiments.as_of_us, case when analyses.window_us is null then experiments.ended_us end) as stop_us
    from unit_groups
    inner join {{ analyses }} as analyses on unit_groups.experiment_id = analyses.experiment_id
    inner join {{ experiments }} as experiments on unit_groups.experiment_id = experiments.experiment_id
    inner join {{ ranges }} as ranges on {{ seqab.same('analyses', 'ranges', 'experiment_id, metric_id') }}
)

select
    *,
    cast(dense_rank() over (order by {{ group }}) as integer) as group_key,
    cast(dense_rank() over (order by {{ stream }}) as integer) as stream_key,
    cast(dense_rank() over (order by {{ group }}, metric_id) as integer) as group_metric_key,
    -- Such a stream takes the short cut of seqab_int_count_moves.
    {{ seqab.sorts_raw_events() }} and bool_and(
        not {{ seqab.reads_values('aggregation') }} and denominator_event_name is null and cuped_us is null
    ) over (partition by {{ stream }}) as only_counts
from group_metrics

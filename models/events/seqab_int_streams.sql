-- Each analysis of events, with small integer keys that stand in for text in the pass over them. An experiment's
-- metrics that count the same events over the same times share a stream of running totals. Fast paths are chosen here.
{% set events = ref('seqab_stg_events') %}
{% set sides = ref('seqab_stg_sides') %}
{% set ranges = ref('seqab_int_ranges') %}
{% set event_ranges = ref('seqab_int_event_ranges') %}
{% set row_counts = ref('seqab_int_row_counts') %}
{% set timelines = ref('seqab_int_timelines') %}
{% set analyses = ref('seqab_int_analyses') %}

with sides as (
    select
        *,
        dense_rank() over (
            order by
                funnel_level, is_denominator, shared_name, event_precision, delay_us, window_us,
                case when is_distinct or is_per_event then aggregation end
        ) as side_number
    from {{ sides }}
),

readings as (
    select
        metric_id,
        unit_type,
        {{ seqab.join_texts(seqab.as_text('side_number'), ' ') }} as side_numbers,
        count(case when is_distinct then 1 end) > 0 as has_distinct,
        count(case when is_per_event then 1 end) > 0 as is_per_event,
        count(*) = 1 and count(case when reads_values then 1 end) = 0 as is_one_count
    from sides
    group by metric_id, unit_type
),

keyed as (
    select
        analyses.*,
        readings.has_distinct,
        readings.is_per_event,
        readings.is_one_count
        and coalesce(analyses.cap_percentile, analyses.quantile, analyses.cuped_us, analyses.novelty_us) is null
            as is_plain_count,
        ranges.may_share_totals,
        event_ranges.events_from_us,
        coalesce({{ seqab.period_of('ranges.counts_from_us', 'analyses.period_us') }}, 0) as first_period,
        (timelines.last_look + 1) * analyses.periods_per_look - 1 as last_period,
        cast(dense_rank() over (order by analyses.experiment_id) as integer) as experiment_key,
        cast(row_number() over (order by analyses.experiment_id, analyses.metric_id) as integer) as analysis_key,
        cast(dense_rank() over (
            order by
                analyses.experiment_id, readings.side_numbers, analyses.cuped_us, analyses.skips_bad_values,
                analyses.exposure_level, analyses.novelty_us,
                case when not ranges.may_share_totals then analyses.metric_id end
        ) as integer) as stream_key
    from {{ analyses }} as analyses
    inner join readings on {{ seqab.same('analyses', 'readings', 'metric_id, unit_type') }}
    inner join {{ timelines }} as timelines on analyses.experiment_id = timelines.experiment_id
    inner join {{ ranges }} as ranges on {{ seqab.same('analyses', 'ranges', 'experiment_id, metric_id') }}
    inner join {{ event_ranges }} as event_ranges
        on {{ seqab.same('analyses', 'event_ranges', 'experiment_id, metric_id') }}
)

select
    *,
    -- seqab_int_unit_periods then leaves each event as a row of its own.
    {{ seqab.has_fast_paths() and not seqab.come_in_bursts(events, row_counts, analyses) }} as has_row_per_event,
    -- seqab_int_count_moves then stands in for the stream's steps.
    {{ 'not has_distinct' if seqab.counts_in_maps() else seqab.has_fast_paths() }}
    and count(case when not is_plain_count then 1 end) over (partition by stream_key) = 0 as only_counts
from keyed

-- Which events count for each part of each stream: their name, and their times from the start of a unit's clock.
{% set sides = ref('seqab_stg_sides') %}
{% set row_counts = ref('seqab_int_row_counts') %}
{% set streams = ref('seqab_int_streams') %}

{% set kind = 'event_name, only_counts, has_distinct, is_per_event, in_funnel' %}

with guessed_days as (
    {{ seqab.names_guessed_as_days(row_counts) }}
),

streams as (
    select
        *,
        -- Where both sides of a ratio read the same events, one window serves both parts.
        coalesce(event_name = denominator_event_name and funnel_depth = 0 and not has_distinct, false) as reads_once
    from {{ streams }}
),

-- CUPED reads every side once more, over the days before exposure. novelty_days reads it over each of two periods.
timings as (
    select 0 as first_part, false as is_before, 0 as novelty_period
    union all
    select {{ seqab.part_number('pre_value') }} as first_part, true as is_before, 0 as novelty_period
    {% for part in seqab.novelty_parts().values() %}
        union all
        select {{ seqab.part_number(part) }} as first_part, false as is_before, {{ loop.index }} as novelty_period
    {% endfor %}
),

windows as (
    select distinct
        streams.experiment_id,
        streams.experiment_key,
        streams.stream_key,
        streams.only_counts,
        streams.has_distinct,
        streams.is_per_event,
        streams.funnel_depth > 0 as in_funnel,
        streams.funnel_depth,
        streams.period_us,
        streams.first_period,
        streams.events_from_us,
        case when streams.may_share_totals then sides.shared_name else sides.event_name end as event_name,
        sides.funnel_level,
        timings.first_part + case when sides.is_denominator then 1 else 0 end as part,
        timings.first_part + case when sides.is_denominator or streams.reads_once then 1 else 0 end as last_part,
        case when sides.is_distinct then {{ seqab.aggregation_number('sides.aggregation') }} end as distinct_number,
        case when streams.skips_bad_values and sides.funnel_level = 0 then 1 else 0 end as skips_bad_values,
        case when sides.funnel_level = 0 then streams.wait_us else 0 end as wait_us,
        -- CUPED's days end at the first exposure, and the levels of an activation start there.
        case when timings.is_before or sides.funnel_level >= streams.exposure_level then 1 else 0 end as from_exposure,
        case
            when timings.is_before then -streams.cuped_us
            when timings.novelty_period > 0 then (timings.novelty_period - 1) * streams.novelty_us
            else sides.delay_us
        end as from_us,
        case
            when timings.is_before then 0
            when timings.novelty_period > 0 then timings.novelty_period * streams.novelty_us
            else coalesce(sides.delay_us + sides.window_us, {{ seqab.forever_us() }})
        end as until_us,
        -- A window may run past the experiment's end. A metric that has none stops there.
        case
            when timings.is_before and sides.funnel_level > 0 then {{ seqab.as_of_us() }}
            when sides.window_us is null and streams.ended_us < {{ seqab.as_of_us() }} then streams.ended_us
            else {{ seqab.least('streams.cutoff_us', seqab.as_of_us()) }}
        end as stop_us,
        {{ seqab.day_mode('sides', 'guessed_days.name is not null') }} as day_mode
    from streams
    inner join {{ sides }} as sides on {{ seqab.same('streams', 'sides', 'metric_id, unit_type') }}
    left join guessed_days on sides.unfiltered_name = guessed_days.name
    cross join timings
    where
        (streams.cuped_us is not null or not timings.is_before)
        and (streams.novelty_us is not null or timings.novelty_period = 0)
        and not (streams.reads_once and sides.is_denominator)
)

select
    *,
    min(events_from_us) over (partition by event_name) as name_from_us,
    -- Added to an experiment_key, this names the experiment's windows on one event name, for one kind of stream.
    (dense_rank() over (order by {{ kind }}) - 1) * (max(experiment_key) over () + 1) as name_key
from windows

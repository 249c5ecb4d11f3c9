{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Each unit's settled running totals: the latest is carried on, and all are undone if the unit is left out. The
-- rows with a `first_us` are the firsts that seqab_int_stored_firsts describes.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set builds = ref('seqab_int_builds') %}
{% set streams = ref('seqab_int_streams') %}
{% set funnels = ref('seqab_int_funnels') if features.funnel_depth %}
{% set unit_periods = ref('seqab_int_unit_periods') %}
{% set steps = ref('seqab_int_steps') %}

{% set unit, settled_us = seqab.state_unit_column(steps, 'unit_key'), seqab.settling().settled_us %}

with streams as (
    select *, {{ seqab.period_of(settled_us, 'period_us') }} as first_open_period
    from {{ seqab.stream_builds(streams, builds) }} as streams
),

firsts as (
    {{ seqab.literal_rows({
        'unit_key': seqab.state_type(unit), 'stream_key': 'integer', 'part': 'integer', 'step': 'integer',
        'value_key': 'text', 'first_us': 'bigint',
    }, []) }}
    {% if features.has_distinct %}
        union all
        select
            periods.unit_key,
            periods.stream_key,
            periods.distinct_part as part,
            0 as step,
            periods.value_key,
            {{ seqab.period_end_us('periods.period - 1', 'streams.period_us') }} as first_us
        from {{ unit_periods }} as periods
        inner join streams on periods.stream_key = streams.stream_key
        where periods.distinct_part < {{ seqab.part_number('pre_value') }}
    {% endif %}
    {% if funnels %}
        union all
        select unit_key, stream_key, 0 as part, funnel_level as step, null as value_key, min(starts_us) as first_us
        from {{ funnels }}
        where funnel_level > 0 and part = 0
        group by unit_key, stream_key, funnel_level
        -- One that an earlier run saw is stored already.
        having min(period) >= min(first_period)
    {% endif %}
)

-- A part has one total, whatever its aggregation, so a new aggregation needs no new column.
select
    streams.build_id,
    steps.unit_key as {{ unit }},
    {% for part in seqab.all_parts() %}
        cast({{ 'steps.' ~ part ~ '_count' if part in features.parts else 0 }} as bigint) as {{ part }}_count,
        case
            {% for total in features.totals if total.part == part %}
                when streams.{{ seqab.part_side(part) }}aggregation = '{{ total.aggregation }}'
                    then steps.{{ total.column }}
            {% endfor %}
            when true then {{ seqab.as_double(0) }}
        end as {{ part }}_total,
    {% endfor %}
    {{ 'steps.bucket' if features.has_per_event else 'cast(null as integer)' }} as bucket,
    cast({{ seqab.int_divide('steps.from_period', 'streams.periods_per_look') }} as integer) as look_number,
    cast(null as integer) as part,
    cast(null as integer) as step,
    {{ seqab.as_text('null') }} as value_key,
    cast(null as bigint) as first_us
from {{ steps }} as steps
inner join streams on steps.stream_key = streams.stream_key
where steps.from_period >= streams.first_period and steps.from_period < streams.first_open_period

union all

select
    streams.build_id,
    firsts.unit_key,
    {% for part in seqab.all_parts() %}
        null as {{ part }}_count,
        null as {{ part }}_total,
    {% endfor %}
    null as bucket,
    null as look_number,
    firsts.part,
    firsts.step,
    firsts.value_key,
    firsts.first_us
from firsts
inner join streams on firsts.stream_key = streams.stream_key
where streams.window_us is null and firsts.first_us < {{ settled_us }}

{{ config(enabled=seqab.has_fast_paths() or seqab.counts_in_maps(), materialized='ephemeral') }}

-- A fast path to the moves of plain counts. A unit's nth event takes it from n - 1 to n, so it is enough to count
-- the nth events of each period, and nothing but n has to be computed for each row.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set slices = ref('seqab_int_slices') %}
{% set streams = ref('seqab_int_streams') %}
{% set matched = ref('seqab_int_matched') if seqab.counts_in_maps() %}
{% set unit_periods = ref('seqab_int_unit_periods') if not matched %}

{% set parts = features.parts %}
{% set running_count = seqab.running_count(streams, ['value']) %}

with counted as (
    {% if matched %}
        {{ seqab.counts_by_period('(select * from %s where only_counts)' % matched) }}
    {% else %}
        select
            stream_key,
            group_key,
            period,
            {{ 1 if running_count == 'row_number()' else 'value_count' }} as gained,
            {{ running_count.format('value') }} over (
                partition by unit_key, stream_key order by period rows unbounded preceding
            ) as reached
        from {{ unit_periods }}
        where only_counts
    {% endif %}
),

nth_events as (
    select stream_key, group_key, period, gained, reached, count(*) as units
    from counted
    group by stream_key, group_key, period, gained, reached
),

{% set count = 'nth_events.reached - directions.behind * nth_events.gained' %}

-- Those units take on the count that they reached, and give up the one that they had.
counts as (
    select
        nth_events.stream_key,
        slices.slice_key,
        nth_events.period,
        directions.direction,
        {{ count }} as events,
        {{ seqab.as_double('sum(nth_events.units)') }} as units
    from nth_events
    cross join (values (1, 0), (-1, 1)) as directions (direction, behind)
    inner join (select distinct group_key, slice_key from {{ slices }}) as slices
        on nth_events.group_key = slices.group_key
    where {{ count }} > 0
    group by nth_events.stream_key, slices.slice_key, nth_events.period, directions.direction, {{ count }}
),

amounts as (
    select
        streams.*,
        {% for part in parts %}
            {{ seqab.aggregate_part(part, 'counts.events' if part == 'value' else 0) }} as {{ part }}_amount,
        {% endfor %}
        counts.slice_key,
        counts.period,
        counts.direction,
        counts.units,
        counts.direction = 1 and sum(counts.direction * counts.units) over (
            partition by streams.analysis_key, counts.slice_key, counts.events
        ) > 0 as is_lasting
    from counts
    inner join {{ streams }} as streams on counts.stream_key = streams.stream_key
),

unit_values as (
    select
        {% for part in parts %}
            {{ seqab.clip_part(part, features) }} as unit_{{ part }},
        {% endfor %}
        *
    from amounts
)

{% set mean = 'sum(units * unit_value) / sum(units)' %}
{% set varies = 'min(unit_value) < max(unit_value)' %}
{% set variance = 'sum(units * unit_value * unit_value) / sum(units) - power(%s, 2)' % mean %}

select
    analysis_key,
    slice_key,
    {{ seqab.size_class(features) }} as size_class,
    period,
    direction * sum(units) as units,
    case when {{ varies }} then {{ mean }} else min(unit_value) end as mean_value,
    {% for part in parts[1:] %}
        min(unit_{{ part }}) as mean_{{ part }},
    {% endfor %}
    case when {{ varies }} then {{ variance }} else 0 end as cov_value__value,
    {% for a, b in seqab.part_pairs(parts)[1:] %}
        0 as cov_{{ a }}__{{ b }},
    {% endfor %}
    {% for column in seqab.part_unit_columns(parts) %}
        direction * sum(units) as {{ column }},
    {% endfor %}
    {% for column, (aggregate, part) in seqab.part_extremes(parts).items() %}
        {{ aggregate }}(case when is_lasting then unit_{{ part }} end) as {{ column }},
    {% endfor %}
    null as percentile_cap
from unit_values
group by analysis_key, slice_key, {{ seqab.size_class(features) }}, period, direction

{{ config(enabled=seqab.sorts_raw_events(), materialized='ephemeral') }}

-- A short cut to the moves of plain counts. A unit's nth event takes it from n - 1 to n, so it is enough to count
-- the nth events of each period, and nothing but their rank has to be computed for each row.
{% set events = ref('seqab_stg_events') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set units = ref('seqab_int_units') %}
{% set enrollment = ref('seqab_int_enrollment') %}
{% set group_metrics = ref('seqab_int_group_metrics') %}
{% set windows = ref('seqab_int_windows') %}
{% set bursts = ref('seqab_int_bursts') if seqab.lanes(windows) or not execute %}

{% set parts = seqab.parts(metrics) %}
{% set needed_events = '(' ~ seqab.needed_events(events, group_metrics) ~ ')' %}
{% set keyed_units = seqab.units_to_match(units, enrollment, group_metrics, windows) %}

with matched as (
    select unit_key, stream_key, period
    from ({{ seqab.match_events(needed_events, keyed_units, windows, 'counts') }}) as all_events
    {% if seqab.features(metrics).has_distinct %}
        union all
        select unit_key, stream_key, min(period) as period
        from ({{ seqab.match_events(needed_events, keyed_units, windows, 'distinct_counts') }}) as all_events
        group by unit_key, stream_key, value_key
        having count(value_key) > 0
    {% endif %}
),

ranked as (
    select stream_key, period, row_number() over (partition by unit_key, stream_key order by period) as place
    from matched
),

-- In a burst, a unit goes up by several at once.
nth_events as (
    select stream_key, period, place, 1 as gained, count(*) as units
    from ranked
    group by stream_key, period, place
    {% if bursts and seqab.lanes(windows) %}
        union all
        select stream_key, period, place, gained, count(*) as units
        from (
            select
                streams.stream_key,
                bursts.from_period as period,
                {{ seqab.in_lane('value_count', seqab.lanes(windows)) }} as place,
                {{ seqab.in_lane('gained', seqab.lanes(windows)) }} as gained
            from {{ bursts }} as bursts
            inner join {{ windows }} as streams on bursts.group_key = streams.group_key
            where streams.lane is not null and streams.only_counts
        ) as gains
        where gained > 0
        group by stream_key, period, place, gained
    {% endif %}
),

{% set count = 'nth_events.place - sides.behind * nth_events.gained' %}

-- Those units take on the count n (side 1), and give up the one that they had (side -1).
amounts as (
    select
        group_metrics.*,
        nth_events.period,
        sides.side,
        {% for part in parts %}
            {{ seqab.aggregate_part(part, count if part == 'value' else 0) }} as {{ part }}_amount,
        {% endfor %}
        nth_events.units
    from nth_events
    cross join (values (1, 0), (-1, 1)) as sides (side, behind)
    inner join {{ group_metrics }} as group_metrics on nth_events.stream_key = group_metrics.stream_key
    where {{ count }} > 0
),

unit_values as (
    select
        group_metric_key,
        period,
        side,
        {% for part in parts %}
            {{ seqab.clip_part(part, metrics) }} as unit_{{ part }},
        {% endfor %}
        units
    from amounts
),

sized as (
    select *, {{ seqab.size_class(parts) }} as size_class from unit_values
)

{% set mean = 'sum(units * unit_value) / sum(units)' %}
{% set varies = 'min(unit_value) < max(unit_value)' %}

select
    group_metric_key,
    size_class,
    case when {{ varies }} then {{ mean }} else min(unit_value) end as mean_value,
    {% for part in parts[1:] %}
        min(unit_{{ part }}) as mean_{{ part }},
    {% endfor %}
    case
        when {{ varies }} then sum(units * unit_value * unit_value) / sum(units) - power({{ mean }}, 2) else 0
    end as cov_value__value,
    {% for a, b in seqab.part_pairs(parts)[1:] %}
        0 as cov_{{ a }}__{{ b }},
    {% endfor %}
    period,
    side * sum(units) as units
from sized
group by group_metric_key, size_class, period, side

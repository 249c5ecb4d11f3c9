{{ config(enabled=seqab.sorts_raw_events(), materialized='ephemeral') }}

-- A short cut for plain counts. A unit's nth event takes it from n - 1 to n, so it is enough to count the
-- nth events of each period, and nothing but their rank has to be computed for each row.
{% set parts = seqab.parts() %}

with ranked as (
    select stream_key, slot, row_number() over (partition by unit_key, stream_key order by slot) as place
    from ({{ seqab.event_matches(is_tally=true) }}) as matches
),

tallies as (
    select stream_key, slot, place, count(*) as units
    from ranked
    group by stream_key, slot, place
),

unit_values as (
    select
        series.series_key,
        tallies.slot,
        sides.side,
        {% for part in parts %}
            {% set count = 'tallies.place - sides.behind' if part == 'value' else 0 %}
            {{ seqab.part_value(part, count, 0, 'series') }} as unit_{{ part }},
        {% endfor %}
        tallies.units
    from tallies
    cross join (values (1, 0), (-1, 1)) as sides (side, behind)
    inner join {{ ref('seqab_int_series') }} as series on tallies.stream_key = series.stream_key
    where tallies.place > sides.behind
),

sized as (
    select *, {{ seqab.size_class(parts) }} as size_class from unit_values
)

{% set mean = 'sum(units * unit_value) / sum(units)' %}
{% set varies = 'min(unit_value) < max(unit_value)' %}

select
    series_key,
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
    slot,
    side * sum(units) as units
from sized
group by series_key, size_class, slot, side

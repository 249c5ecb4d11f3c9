-- The whole history in one pass. Units take on a value in one period (units > 0) and give it up in a
-- later one (units < 0), so running sums of these rows give every look without joining units to looks.
{% set parts = seqab.parts() %}

with unit_values as (
    select
        series.series_key,
        {% for part in parts %}
            {{ seqab.part_value(part, 'steps.' ~ part ~ '_count', 'steps.' ~ part ~ '_total', 'series') }}
                as unit_{{ part }},
        {% endfor %}
        steps.from_period,
        steps.until_period
    from {{ ref('seqab_int_steps') }} as steps
    inner join {{ ref('seqab_int_series') }} as series on steps.stream_key = series.stream_key
),

sized as (
    select *, {{ seqab.size_class(parts) }} as size_class from unit_values
),

moves as (
    select
        series_key,
        size_class,
        {% for part in parts %}
            {{ seqab.mean_of('unit_' ~ part) }} as mean_{{ part }},
        {% endfor %}
        {% for a, b in seqab.part_pairs(parts) %}
            {{ seqab.covariance_of('unit_' ~ a, 'unit_' ~ b) }} as cov_{{ a }}__{{ b }},
        {% endfor %}
        coalesce(from_period, until_period) as period,
        case when from_period is null then -count(*) else count(*) end as units
    from sized
    group by grouping sets ((series_key, size_class, from_period), (series_key, size_class, until_period))
)

select
    {{ seqab.cell_columns('series') }},
    series.metric_id,
    moves.*
from moves
inner join {{ ref('seqab_int_series') }} as series on moves.series_key = series.series_key
where moves.period is not null

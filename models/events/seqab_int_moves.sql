-- The whole history in one pass. Units take on a value in one period (units > 0) and give it up in a
-- later one (units < 0), so running sums of these rows give every look without joining units to looks.
{% set metrics = ref('seqab_stg_metrics') %}
{% set units = ref('seqab_int_units') %}
{% set group_metrics = ref('seqab_int_group_metrics') %}
{% set steps = ref('seqab_int_steps') %}
{% set count_moves = ref('seqab_int_count_moves') if seqab.sorts_raw_events() %}
{% set builds = ref('seqab_int_builds') if seqab.keeps_state() %}

{% set parts, totals = seqab.parts(metrics), seqab.totals(metrics) %}

with steps as (
    select * from {{ steps }}
    {{ seqab.retracted_steps(parts, totals, units, group_metrics, builds) }}
),

amounts as (
    select
        group_metrics.*,
        {% for part in parts %}
            {{ seqab.aggregate_part(part, part ~ '_count', totals) }} as {{ part }}_amount,
        {% endfor %}
        steps.from_period,
        steps.until_period
    from steps
    inner join {{ group_metrics }} as group_metrics on steps.stream_key = group_metrics.stream_key
),

-- A unit's value for each metric, for as long as it holds.
unit_values as (
    select
        group_metric_key,
        {% for part in parts %}
            {{ seqab.clip_part(part) }} as unit_{{ part }},
        {% endfor %}
        from_period,
        until_period
    from amounts
),

sized as (
    select *, {{ seqab.size_class(parts) }} as size_class from unit_values
),

-- Each value is summed twice: where it is taken on, and where it is given up.
summed as (
    select
        group_metric_key,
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
    group by grouping sets ((group_metric_key, size_class, from_period), (group_metric_key, size_class, until_period))
    {% if count_moves %}
        union all
        select * from {{ count_moves }}
    {% endif %}
),

moves as (
    select
        {{ seqab.group_columns('group_metrics') }},
        group_metrics.metric_id,
        summed.size_class,
        summed.period,
        {% for column in seqab.part_moment_columns(parts) %}
            summed.{{ column }},
        {% endfor %}
        cast(summed.units as bigint) as units
    from summed
    inner join {{ group_metrics }} as group_metrics on summed.group_metric_key = group_metrics.group_metric_key
    -- A unit's last value is never given up.
    where summed.period is not null
)

select * from {{ seqab.with_stored_moves('moves', parts, group_metrics, builds) }}

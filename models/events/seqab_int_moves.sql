-- The whole history in one pass. Units take on a value in one period (units > 0) and give it up in a
-- later one (units < 0), so running sums of these rows give every look without joining units to looks.
{% set metrics = ref('seqab_stg_metrics') %}
{% set units = ref('seqab_int_units') %}
{% set group_metrics = ref('seqab_int_group_metrics') %}
{% set steps = ref('seqab_int_steps') %}
{% set count_moves = ref('seqab_int_count_moves') if seqab.sorts_raw_events() %}
{% set builds = ref('seqab_int_builds') if seqab.keeps_state() %}

{% set parts, totals = seqab.parts(metrics), seqab.totals(metrics) %}
{% set features = seqab.features(metrics) %}
{% set cap = 'coalesce(percentile_cap, applied_cap)' if features.has_percentile_caps else 'applied_cap' %}
{% set extras = (seqab.per_event_sums() if features.has_per_event else [])
    + (['percentile_cap'] if features.has_percentile_caps else []) %}

with steps as (
    select * from {{ steps }}
    {{ seqab.stored_steps(parts, totals, features, units, group_metrics, builds) if builds }}
),

{% if features.has_percentile_caps %}
    {{ seqab.percentile_cap_ctes('steps', totals, group_metrics) }},

    capped_metrics as (
        select group_metrics.*, caps.percentile_cap
        from {{ group_metrics }} as group_metrics
        left join percentile_caps as caps on {{ seqab.same('group_metrics', 'caps', 'experiment_id, metric_id') }}
    ),
{% endif %}
{% set settings = 'capped_metrics' if features.has_percentile_caps else group_metrics %}

amounts as (
    select
        group_metrics.*,
        {% for part in parts %}
            {{ seqab.aggregate_part(part, part ~ '_count', totals) }} as {{ part }}_amount,
        {% endfor %}
        steps.from_period,
        steps.until_period
    from steps
    inner join {{ settings }} as group_metrics on steps.stream_key = group_metrics.stream_key
    where not {{ seqab.is_per_event('group_metrics.aggregation') }}
),

-- A unit's value for each metric, for as long as it holds.
unit_values as (
    select
        group_metric_key,
        {% for part in parts %}
            {{ seqab.clip_part(part, metrics, cap) }} as unit_{{ part }},
        {% endfor %}
        quantile is not null as is_quantile,
        from_period,
        until_period
    from amounts
),

-- A quantile's size classes are its buckets.
sized as (
    select
        *,
        case
            when {{ 'is_quantile' if features.has_quantiles else 'false' }} then {{ seqab.bucket_of('unit_value') }}
            else {{ seqab.size_class(parts) }}
        end as size_class
    from unit_values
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

all_sums as (
    {% if features.has_per_event %}
        select *, 0 as own_pairs, 0 as all_pairs, 0 as event_units from summed
        union all
        {{ seqab.per_event_moves('steps', parts, group_metrics) }}
    {% else %}
        select * from summed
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
        {% for column in extras %}
            {{ seqab.as_double(column) }} as {{ column }},
        {% endfor %}
        cast(summed.units as bigint) as units
    from all_sums as summed
    inner join {{ settings }} as group_metrics on summed.group_metric_key = group_metrics.group_metric_key
    -- A unit's last value is never given up.
    where summed.period is not null
)

select * from {{ seqab.with_stored_moves('moves', parts, extras, group_metrics, builds) if builds else 'moves' }}

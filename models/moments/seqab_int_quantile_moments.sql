{{ config(materialized='ephemeral') }}

-- Reduces a quantile to the same row as a mean: `variance` over `units` is its squared standard error.
-- docs/methods.md has the formulas.
{% set metrics = ref('seqab_stg_metrics') %}
{% set enrollment = ref('seqab_int_enrollment') %}
{% set moves = ref('seqab_int_moves') %}
{% set timelines = ref('seqab_int_timelines') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set result_keys = ref('seqab_int_result_keys') %}

{% set features = seqab.features(metrics) %}
{% set sums = seqab.per_event_sums() if features.has_per_event else [] %}

with quantile_keys as (
    select * from {{ result_keys }}
    where quantile is not null
),

entries as (
    select quantile_keys.result_key, enrollment.period, sum(enrollment.units) as units
    from quantile_keys
    inner join ({{ seqab.by_segment(enrollment) }}) as enrollment
        on {{ seqab.same('quantile_keys', 'enrollment', 'experiment_id, segment, segment_value, arm, wait_us') }}
    group by quantile_keys.result_key, enrollment.period
),

bucket_moves as (
    select
        quantile_keys.result_key,
        group_moves.size_class as bucket,
        group_moves.period,
        {% for sum in sums %}
            group_moves.{{ sum }},
        {% endfor %}
        group_moves.units
    from ({{ seqab.by_segment(moves) }}) as group_moves
    inner join quantile_keys on {{ seqab.same('group_moves', 'quantile_keys', seqab.key_columns()) }}
),

-- Units enter with the initial value, and give it up when they first take on another.
all_moves as (
    select * from bucket_moves
    union all
    select
        quantile_keys.result_key,
        {{ seqab.bucket_of('quantile_keys.initial_value') }} as bucket,
        initial_moves.period,
        {% for sum in sums %}
            0 as {{ sum }},
        {% endfor %}
        initial_moves.units
    from (
        select result_key, period, units from entries
        union all
        select result_key, period, -sum(units) as units from bucket_moves
        group by result_key, period
    ) as initial_moves
    inner join quantile_keys on initial_moves.result_key = quantile_keys.result_key
    where not quantile_keys.is_per_event
),

-- What a bucket holds, from one period until the next in which that changes.
holdings as (
    select
        result_key,
        bucket,
        period,
        {% for sum in ['units'] + sums %}
            {{ seqab.as_double('sum(sum(%s)) over so_far' % sum) }} as {{ sum }},
        {% endfor %}
        lead(period) over (partition by result_key, bucket order by period) as next_period
    from all_moves
    group by result_key, bucket, period
    window so_far as (partition by result_key, bucket order by period rows unbounded preceding)
),

key_looks as (
    select
        quantile_keys.*,
        looks.period,
        looks.look_us,
        looks.is_partial,
        max(looks.period) over (partition by quantile_keys.result_key) as last_period,
        sum(coalesce(entries.units, 0)) over (
            partition by quantile_keys.result_key order by looks.period rows unbounded preceding
        ) as units
    from quantile_keys
    inner join {{ seqab.looks(timelines, analyses) }} as looks on quantile_keys.experiment_id = looks.experiment_id
    left join entries on quantile_keys.result_key = entries.result_key and looks.period = entries.period
),

histograms as (
    select
        holdings.result_key,
        holdings.bucket,
        {% for sum in ['units'] + sums %}
            holdings.{{ sum }},
        {% endfor %}
        latest.quantile,
        {{ seqab.integers('holdings.period', 'least(holdings.next_period - 1, latest.last_period)') }} as period
    from holdings
    inner join key_looks as latest on holdings.result_key = latest.result_key and latest.period = latest.last_period
    where holdings.units > 0 and holdings.period <= latest.last_period
),

cumulated as (
    select
        *,
        {% for sum in ['units'] + sums[:2] %}
            sum({{ sum }}) over so_far as {{ sum }}_so_far,
        {% endfor %}
        {% if sums %}
            sum(own_pairs) over look as all_own_pairs,
        {% endif %}
        sum(units) over look as all_units
    from histograms
    window
        look as (
            partition by result_key, period order by bucket rows between unbounded preceding and unbounded following
        ),
        so_far as (partition by result_key, period order by bucket rows unbounded preceding)
),

{% set share_variance
    = '(%s - 2 * %s / all_units * %s + power(%s / all_units, 2) * all_own_pairs) / power(all_units, 2)' %}
{% set holds_quantile = seqab.reaches_share('units_so_far', 'quantile', 'all_units')
    ~ ' and not ' ~ seqab.reaches_share('units_so_far - units', 'quantile', 'all_units') %}

-- The standard error of the share of values that lie under the quantile. One unit's events are not independent.
spreads as (
    select
        *,
        sqrt(greatest(
            {% if sums %}
                max(case when all_own_pairs > 0 and {{ holds_quantile }} then greatest(
                    {{ share_variance % ('own_pairs_so_far', 'units_so_far', 'all_pairs_so_far', 'units_so_far') }},
                    {{ share_variance % ('own_pairs_so_far - own_pairs', '(units_so_far - units)',
                        '(all_pairs_so_far - all_pairs)', '(units_so_far - units)') }}
                ) end) over (partition by result_key, period),
            {% endif %}
            0, quantile * (1 - quantile) / all_units
        )) as spread
    from cumulated
),

{% set shares = {'low': 'quantile - 2 * spread', 'middle': 'quantile', 'high': 'least(quantile + 2 * spread, 1)'} %}

found as (
    select
        result_key,
        period,
        {% for name, share in shares.items() %}
            min(bucket) filter (where {{ seqab.reaches_share('units_so_far', share, 'all_units') }})
                as {{ name }}_bucket,
        {% endfor %}
        {{ 'sum(event_units)' if sums else '0' }} as event_units,
        sum(units) filter (where bucket <> 0) as nonzero_values
    from spreads
    group by result_key, period
),

edges as (
    select
        *,
        {{ seqab.bucket_edge('low_bucket', 'lower') }} as lowest,
        {{ seqab.bucket_edge('middle_bucket', 'lower') }} as bucket_from,
        {{ seqab.bucket_edge('middle_bucket', 'upper') }} as bucket_to,
        {{ seqab.bucket_edge('high_bucket', 'upper') }} as highest
    from found
),

{% set estimate = '(bucket_from + bucket_to) / 2' %}

estimates as (
    select
        *,
        {{ estimate }} as estimate,
        greatest(highest - {{ estimate }}, {{ estimate }} - lowest, bucket_to - bucket_from) / 2 as standard_error
    from edges
)

select
    {{ seqab.key_columns('key_looks') }},
    key_looks.look_us,
    key_looks.is_partial,
    key_looks.units,
    estimates.estimate as mean,
    key_looks.units * power(estimates.standard_error, 2) as variance,
    coalesce(case when key_looks.is_per_event then estimates.event_units else estimates.nonzero_values end, 0)
        as nonzero_units,
    {% for column in ['denominator_mean', 'covariate_mean', 'covariate_variance', 'covariance'] %}
        {{ seqab.as_double('null') }} as {{ column }},
    {% endfor %}
    key_looks.applied_cap
from key_looks
left join estimates on {{ seqab.same('key_looks', 'estimates', 'result_key, period') }}

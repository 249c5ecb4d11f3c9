{{ config(materialized='ephemeral') }}

-- Reduces a quantile to the same row as a mean: `variance` over the effective units is its squared standard error. For
-- an arm by itself the strata's buckets are simply added. For an `other_arm` they are weighted. docs/methods.md has the
-- formulas.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set key_moves = ref('seqab_int_key_moves') if features.has_quantiles %}
{% set result_keys = ref('seqab_int_result_keys') %}
{% set timelines = ref('seqab_int_timelines') %}
{% set pair_weights = ref('seqab_int_pair_weights') if features.has_quantiles and features.has_strata %}

{% set sums, key = ['units'] + seqab.event_sums(), 'result_key, other_arm, look_number' %}
{% set bucket = 'partition by moves.result_key, moves.stratum, moves.size_class order by moves.look_number' %}

{% if features.has_quantiles %}
    -- What a bucket holds, from one look until the next at which that changes. Under per_event, units are in no bucket.
    with holdings as (
        select
            moves.result_key,
            result_keys.quantile,
            moves.stratum,
            moves.size_class as bucket,
            moves.look_number as from_look,
            {% for sum in sums %}
                {{ seqab.as_double('sum(sum(moves.%s)) over (%s)' % (sum, bucket)) }} as {{ sum }},
            {% endfor %}
            coalesce(lead(moves.look_number) over ({{ bucket }}) - 1, timelines.last_look) as last_look
        from {{ key_moves }} as moves
        inner join {{ result_keys }} as result_keys on moves.result_key = result_keys.result_key
        inner join {{ timelines }} as timelines on result_keys.experiment_id = timelines.experiment_id
        where result_keys.quantile is not null and moves.look_number <= timelines.last_look
        group by
            moves.result_key, result_keys.quantile, timelines.last_look,
            moves.stratum, moves.size_class, moves.look_number
    ),

    by_stratum as (
        {{ seqab.with_elements(
            '(select * from holdings where units > 0)', seqab.integer_array('from_look', 'last_look'), 'look_number'
        ) }}
    ),

    weighted as (
        select *, {{ seqab.as_text('null') }} as other_arm, {{ seqab.as_double(1) }} as unit_weight from by_stratum
        {% if pair_weights %}
            union all
            select by_stratum.*, weights.other_arm, weights.weight / weights.units as unit_weight
            from by_stratum
            inner join {{ pair_weights }} as weights
                on {{ seqab.same('by_stratum', 'weights', 'result_key, stratum, look_number') }}
        {% endif %}
    ),

    histograms as (
        select
            {{ key }},
            quantile,
            bucket,
            sum(units) as plain_units,
            sum(event_units) as event_units,
            sum(unit_weight * units) as units,
            {% for sum in ['own_pairs', 'all_pairs'] %}
                sum(unit_weight * unit_weight * {{ sum }}) as {{ sum }},
            {% endfor %}
            sum(unit_weight * unit_weight * units) as squared_weights
        from weighted
        group by {{ key }}, quantile, bucket
    ),

    {% set look = 'partition by %s, bucket is null order by bucket rows between unbounded preceding and' % key %}

    cumulated as (
        select
            *,
            {% for sum in ['units', 'own_pairs', 'all_pairs'] %}
                sum({{ sum }}) over ({{ look }} current row) as {{ sum }}_so_far,
            {% endfor %}
            sum(own_pairs) over ({{ look }} unbounded following) as all_own_pairs,
            sum(squared_weights) over ({{ look }} unbounded following) as all_squared_weights,
            sum(units) over ({{ look }} unbounded following) as all_units
        from histograms
    ),

    {% set share_variance
        = '(%s - 2 * %s / all_units * %s + power(%s / all_units, 2) * all_own_pairs) / power(all_units, 2)' %}
    {% set clustered_variance = seqab.greatest(
        share_variance % ('own_pairs_so_far', 'units_so_far', 'all_pairs_so_far', 'units_so_far'),
        share_variance % (
            'own_pairs_so_far - own_pairs', '(units_so_far - units)', '(all_pairs_so_far - all_pairs)',
            '(units_so_far - units)'
        ),
    ) %}
    {% set holds_quantile = seqab.reaches_share('units_so_far', 'quantile', 'all_units')
        ~ ' and not ' ~ seqab.reaches_share('units_so_far - units', 'quantile', 'all_units') %}

    -- The variance of the share of values that lie under the quantile. One unit's events are not independent.
    variances as (
        select
            *,
            max(case when all_own_pairs > 0 and {{ holds_quantile }} then {{ clustered_variance }} end)
                over (partition by {{ key }}) as of_clusters
        from cumulated
    ),

    {% set effective = '(all_units / all_squared_weights * all_units)' %}
    {% set error = 'sqrt(%s)' % seqab.greatest('of_clusters', 'quantile * (1 - quantile) / ' ~ effective) %}
    {% set shares = {'middle': 'quantile'} %}
    {% for name, errors in {'far_low': -4, 'low': -2, 'high': 2, 'far_high': 4}.items() %}
        {% do shares.update({name: seqab.least('quantile + %d * share_error' % errors, 1)}) %}
    {% endfor %}

    found as (
        select
            {{ key }},
            {% for name, share in shares.items() %}
                min(case when {{ seqab.reaches_share('units_so_far', share, 'all_units') }} then bucket end)
                    as {{ name }}_bucket,
            {% endfor %}
            coalesce(sum(case when bucket is null then plain_units end), sum(plain_units)) as units,
            coalesce(max(case when bucket is null then {{ effective }} end), max({{ effective }})) as effective_units,
            case
                when count(bucket) < count(*) then sum(event_units)
                else sum(case when bucket <> 0 then plain_units else 0 end)
            end as nonzero_units
        from (select *, {{ error }} as share_error from variances) as with_errors
        group by {{ key }}
    ),

    edges as (
        select
            *,
            {{ seqab.bucket_edge('low_bucket', 'lower') }} as lowest,
            {{ seqab.bucket_edge('middle_bucket', 'lower') }} as bucket_from,
            {{ seqab.bucket_edge('middle_bucket', 'upper') }} as bucket_to,
            {{ seqab.bucket_edge('high_bucket', 'upper') }} as highest,
            -- A bucket that holds the whole of that range may still be near a jump, which the wider range then reaches.
            case when low_bucket = high_bucket then {{ seqab.bucket_edge('far_low_bucket', 'lower') }} end
                as far_lowest,
            case when low_bucket = high_bucket then {{ seqab.bucket_edge('far_high_bucket', 'upper') }} end
                as far_highest
        from found
    )

    {% set estimate = '(bucket_from + bucket_to) / 2' %}
    {% set reach = seqab.greatest('highest - ' ~ estimate, estimate ~ ' - lowest') %}
    {% set far_reach = seqab.greatest('far_highest - ' ~ estimate, estimate ~ ' - far_lowest') %}
    {% set distance = seqab.greatest(reach, far_reach ~ ' / 2') %}

    select
        {{ key }},
        units,
        nonzero_units,
        {% for column in [
            'denominator_units', 'covariate_denominator_units', 'denominator_mean', 'covariate_mean',
            'covariate_variance', 'covariance',
        ] %}
            {{ seqab.as_double('null') }} as {{ column }},
        {% endfor %}
        {{ estimate }} as mean,
        effective_units * power({{ seqab.greatest(distance, 'bucket_to - bucket_from') }} / 2, 2) as variance
    from edges
{% else %}
    {{ seqab.unused() }}
{% endif %}

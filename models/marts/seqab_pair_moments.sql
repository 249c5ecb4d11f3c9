-- So that `--select seqab_moments+` builds every public table:
-- depends_on: {{ ref('seqab_moments') }}
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set supplied_moments = ref('seqab_int_supplied_moments') if features.has_strata and seqab.has_supplied_moments() %}
{% set analyses = ref('seqab_int_analyses') %}
{% set pairs = ref('seqab_int_pairs') if features.has_strata %}
{% set pair_weights = ref('seqab_int_pair_weights') if pairs %}
{% set mean_moments = ref('seqab_int_mean_moments') if pairs %}
{% set quantile_moments = ref('seqab_int_quantile_moments') if pairs and features.has_quantiles %}

{% set key = 'result_key, other_arm, look_number' %}
{% set columns = seqab.key_columns() ~ ', other_arm, look_us, ' ~ seqab.pair_columns() | join(', ') %}

{% if pairs %}
    with moments as (
        {% for relation in [mean_moments, quantile_moments] if relation %}
            select * from {{ relation }}
            where other_arm is not null
            {{ 'union all' if not loop.last }}
        {% endfor %}
    ),

    weights as (
        select
            {{ key }},
            count(*) as strata,
            sum(weight) as pair_weight,
            {{ seqab.effective_units() }} as effective_units
        from {{ pair_weights }}
        group by {{ key }}
    ),

    computed as (
        select
            {{ seqab.key_columns('pairs') }},
            pairs.other_arm,
            pairs.look_us,
            {% for column in ['strata', 'pair_weight', 'effective_units'] %}
                coalesce(weights.{{ column }}, 0) as {{ column }},
            {% endfor %}
            coalesce(moments.units, 0) as units,
            coalesce(moments.nonzero_units, 0) as nonzero_units,
            case when pairs.is_ratio then coalesce(moments.denominator_units, 0) end as denominator_units,
            case when pairs.is_ratio and pairs.has_cuped then coalesce(moments.covariate_denominator_units, 0) end
                as covariate_denominator_units,
            case when pairs.is_ratio then moments.denominator_mean end as denominator_mean,
            {% for column in ['covariate_mean', 'covariate_variance', 'covariance'] %}
                case when pairs.has_cuped then moments.{{ column }} end as {{ column }},
            {% endfor %}
            moments.mean,
            moments.variance
        from {{ pairs }} as pairs
        left join weights on {{ seqab.same('pairs', 'weights', key) }}
        left join moments on {{ seqab.same('pairs', 'moments', key) }}
    ),

    all_routes as (
        select {{ columns }} from computed
        {% if supplied_moments %}
            union all
            select {{ columns }} from {{ supplied_moments }}
            where grain = 'pair'
        {% endif %}
    )

    select
        {{ seqab.key_columns('moments') }},
        {% for column in seqab.pair_columns() %}
            {{ seqab.as_type('moments.' ~ column, 'bigint' if column in seqab.moment_counts() else 'double') }}
                as {{ column }},
        {% endfor %}
        moments.other_arm,
        {{ seqab.to_timestamp('moments.look_us') }} as look_at
    from all_routes as moments
    inner join {{ analyses }} as analyses on {{ seqab.same('moments', 'analyses', 'experiment_id, metric_id') }}
    where analyses.has_strata
{% else %}
    {{ seqab.no_rows() }}
{% endif %}

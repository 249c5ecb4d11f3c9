{% set features = seqab.features(ref('seqab_int_features')) %}
{% set enrollment = ref('seqab_int_enrollment') %}
{% set supplied_moments = ref('seqab_int_supplied_moments') if seqab.has_supplied_moments() %}
{% set analyses = ref('seqab_int_analyses') %}
{% set moves = ref('seqab_int_moves') %}
{% set key_looks = ref('seqab_int_key_looks') %}
{% set mean_moments = ref('seqab_int_mean_moments') %}
{% set quantile_moments = ref('seqab_int_quantile_moments') if features.has_quantiles %}

{% set counts, numbers = seqab.moment_counts(), seqab.moment_numbers() %}
{% set columns = seqab.key_columns() ~ ', look_us, is_partial, ' ~ (counts + numbers) | join(', ') %}
{% set so_far = 'partition by looks.result_key order by looks.look_number rows unbounded preceding' %}

with moments as (
    select * from {{ mean_moments }}
    {% if quantile_moments %}
        union all
        select * from {{ quantile_moments }}
    {% endif %}
),

-- Units whether or not their windows have closed.
exposed as (
    select experiment_id, arm, look_number, sum(units) as units, sum(crossed_units) as crossed_units
    from {{ enrollment }}
    where wait_us = 0
    group by experiment_id, arm, look_number
),

multi_arm as (
    select experiment_id, look_number, sum(multi_arm_units) as units
    from {{ enrollment }}
    where wait_us = 0
    group by experiment_id, look_number
),

caps as (
    select distinct experiment_id, metric_id, percentile_cap from {{ moves }}
    where percentile_cap is not null
),

computed as (
    select
        {{ seqab.key_columns('looks') }},
        looks.look_us,
        looks.is_partial,
        coalesce(moments.units, 0) as units,
        coalesce(moments.nonzero_units, 0) as nonzero_units,
        sum(coalesce(exposed.units, 0)) over ({{ so_far }}) as exposed_units,
        sum(coalesce(multi_arm.units, 0)) over ({{ so_far }}) as multi_arm_units,
        sum(coalesce(exposed.crossed_units, 0)) over ({{ so_far }}) as crossed_units,
        case when looks.is_ratio then coalesce(moments.denominator_units, 0) end as denominator_units,
        case when looks.is_ratio and looks.has_cuped then coalesce(moments.covariate_denominator_units, 0) end
            as covariate_denominator_units,
        moments.mean,
        moments.variance,
        case when looks.is_ratio then moments.denominator_mean end as denominator_mean,
        {% for column in ['covariate_mean', 'covariate_variance', 'covariance'] %}
            case when looks.has_cuped then moments.{{ column }} end as {{ column }},
        {% endfor %}
        coalesce(caps.percentile_cap, looks.applied_cap) as cap
    from {{ key_looks }} as looks
    left join moments on {{ seqab.same('looks', 'moments', 'result_key, look_number') }}
    left join exposed on {{ seqab.same('looks', 'exposed', 'experiment_id, arm, look_number') }}
    left join multi_arm on {{ seqab.same('looks', 'multi_arm', 'experiment_id, look_number') }}
    left join caps on {{ seqab.same('looks', 'caps', 'experiment_id, metric_id') }}
),

all_routes as (
    select {{ columns }} from computed
    {% if supplied_moments %}
        union all
        select {{ columns }} from {{ supplied_moments }}
    {% endif %}
)

select
    {{ seqab.key_columns('moments') }},
    {{ seqab.to_timestamp('moments.look_us') }} as look_at,
    moments.is_partial,
    cast(moments.units as bigint) as units,
    {% for column in numbers if column != 'cap' %}
        case when moments.units > 0 then {{ seqab.as_double('moments.' ~ column) }} end as {{ column }},
    {% endfor %}
    cast(moments.nonzero_units as bigint) as nonzero_units,
    case when moments.segment = 'all' then cast(moments.exposed_units as bigint) end as exposed_units,
    case when moments.segment = 'all' then cast(moments.multi_arm_units as bigint) end as multi_arm_units,
    analyses.is_ended,
    {{ seqab.as_double('moments.cap') }} as cap,
    case when moments.segment = 'all' then cast(moments.crossed_units as bigint) end as crossed_units,
    cast(moments.denominator_units as bigint) as denominator_units,
    cast(moments.covariate_denominator_units as bigint) as covariate_denominator_units
from all_routes as moments
inner join {{ analyses }} as analyses
    on {{ seqab.same('moments', 'analyses', 'experiment_id, metric_id') }}

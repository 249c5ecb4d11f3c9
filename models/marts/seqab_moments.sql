{% set features = seqab.features(ref('seqab_int_features')) %}
{% set enrollment = ref('seqab_int_enrollment') %}
{% set supplied_moments = ref('seqab_int_supplied_moments') if seqab.has_supplied_moments() %}
{% set entries = ref('seqab_int_entries') if features.has_strata %}
{% set analyses = ref('seqab_int_analyses') %}
{% set moves = ref('seqab_int_moves') %}
{% set key_looks = ref('seqab_int_key_looks') %}
{% set mean_moments = ref('seqab_int_mean_moments') %}
{% set quantile_moments = ref('seqab_int_quantile_moments') if features.has_quantiles %}

{% set counts, numbers = seqab.moment_counts(), seqab.moment_numbers() %}
{% set columns = seqab.key_columns() ~ ', look_us, is_partial, ' ~ (counts + numbers) | join(', ') %}
{% set grains = {
    'of_arms': ('experiment_id, arm', seqab.arm_counts()),
    'of_experiments': ('experiment_id', seqab.experiment_counts()),
} %}
{% set only_with = {'activated_units': 'looks.has_activation', 'linked_units': 'looks.has_links'} %}
{% set slice = 'experiment_id, segment, segment_value, arm, wait_us' %}
{% set so_far = 'partition by looks.result_key order by looks.look_number rows unbounded preceding' %}

with moments as (
    {% for relation in [mean_moments, quantile_moments] if relation %}
        select * from {{ relation }}
        where other_arm is null
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

{% for name, (key, own_counts) in grains.items() %}
    -- Units whether or not their windows have closed.
    {{ name }} as (
        select
            {{ key }},
            {% for count in own_counts %}
                sum({{ count }}) as {{ count }},
            {% endfor %}
            look_number
        from {{ enrollment }}
        where wait_us = 0
        group by {{ key }}, look_number
    ),
{% endfor %}

{% if entries %}
    new_strata as (
        select {{ slice }}, look_number, count(*) as strata
        from (
            select {{ slice }}, stratum, min(look_number) as look_number
            from {{ entries }}
            where entered_units > 0
            group by {{ slice }}, stratum
        ) as strata
        group by {{ slice }}, look_number
    ),
{% endif %}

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
        {% for name, (_, own_counts) in grains.items() %}
            {% for count in own_counts %}
                case
                    when {{ only_with.get(count, 'true') }}
                        then sum(coalesce({{ name }}.{{ count }}, 0)) over ({{ so_far }})
                end as {{ count }},
            {% endfor %}
        {% endfor %}
        {{ 'sum(new_strata.strata) over (%s)' % so_far if entries else 'cast(null as bigint)' }} as strata,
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
    {% for name, (key, _) in grains.items() %}
        left join {{ name }} on {{ seqab.same('looks', name, key ~ ', look_number') }}
    {% endfor %}
    {% if entries %}
        left join new_strata on {{ seqab.same('looks', 'new_strata', slice ~ ', look_number') }}
    {% endif %}
    left join caps on {{ seqab.same('looks', 'caps', 'experiment_id, metric_id') }}
),

all_routes as (
    select {{ columns }} from computed
    {% if supplied_moments %}
        union all
        select {{ columns }} from {{ supplied_moments }}
        where grain = 'arm'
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
    cast(moments.covariate_denominator_units as bigint) as covariate_denominator_units,
    {% for count in ['excluded_units', 'arm_excluded_units', 'activated_units', 'linked_units', 'earlier_units'] %}
        case when moments.segment = 'all' then cast(moments.{{ count }} as bigint) end as {{ count }},
    {% endfor %}
    cast(coalesce(moments.strata, case when moments.units > 0 then 1 else 0 end) as bigint) as strata
from all_routes as moments
inner join {{ analyses }} as analyses
    on {{ seqab.same('moments', 'analyses', 'experiment_id, metric_id') }}

{% set metrics = ref('seqab_stg_metrics') %}
{% set supplied_moments = ref('seqab_int_supplied_moments') if seqab.has_supplied_moments() %}
{% set analyses = ref('seqab_int_analyses') %}
{% set moves = ref('seqab_int_moves') %}
{% set exposed = ref('seqab_int_exposed') %}
{% set unit_moments = ref('seqab_int_unit_moments') %}
{% set features = seqab.features(metrics) %}
{% set quantile_moments = ref('seqab_int_quantile_moments') if features.has_quantiles or not execute %}

{% set counts, numbers = seqab.moment_counts(), seqab.moment_numbers() %}
{% set columns = seqab.key_columns() ~ ', look_us, is_partial, ' ~ (counts + numbers) | join(', ') %}

with from_events as (
    select * from {{ unit_moments }}
    {% if quantile_moments %}
        union all
        select * from {{ quantile_moments }}
    {% endif %}
),

percentile_caps as (
    select distinct experiment_id, metric_id, {{ 'percentile_cap' if features.has_percentile_caps else '0' }} as cap
    from {{ moves }}
    where {{ 'percentile_cap is not null' if features.has_percentile_caps else 'false' }}
),

computed as (
    select moments.*, exposed.exposed_units, exposed.multi_arm_units, coalesce(caps.cap, moments.applied_cap) as cap
    from from_events as moments
    left join {{ exposed }} as exposed
        on {{ seqab.same('moments', 'exposed', 'experiment_id, arm, look_us') }}
    left join percentile_caps as caps on {{ seqab.same('moments', 'caps', 'experiment_id, metric_id') }}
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
    {{ seqab.as_double('moments.cap') }} as cap
from all_routes as moments
inner join {{ analyses }} as analyses
    on {{ seqab.same('moments', 'analyses', 'experiment_id, metric_id') }}

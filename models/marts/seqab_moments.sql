{% set supplied_moments = ref('seqab_int_supplied_moments') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set exposed = ref('seqab_int_exposed') %}
{% set unit_moments = ref('seqab_int_unit_moments') %}

{% set counts, numbers = seqab.moment_counts(), seqab.moment_numbers() %}
{% set columns = seqab.key_columns() ~ ', look_us, is_partial, ' ~ (counts + numbers) | join(', ') %}

with computed as (
    select moments.*, exposed.exposed_units, exposed.multi_arm_units
    from {{ unit_moments }} as moments
    left join {{ exposed }} as exposed
        on {{ seqab.same('moments', 'exposed', 'experiment_id, arm, look_us') }}
),

all_routes as (
    select {{ columns }} from computed
    union all
    select {{ columns }} from {{ supplied_moments }}
)

select
    {{ seqab.key_columns('moments') }},
    {{ seqab.to_timestamp('moments.look_us') }} as look_at,
    moments.is_partial,
    cast(moments.units as bigint) as units,
    {% for column in numbers %}
        case when moments.units > 0 then {{ seqab.as_double('moments.' ~ column) }} end as {{ column }},
    {% endfor %}
    cast(moments.nonzero_units as bigint) as nonzero_units,
    case when moments.segment = 'all' then cast(moments.exposed_units as bigint) end as exposed_units,
    case when moments.segment = 'all' then cast(moments.multi_arm_units as bigint) end as multi_arm_units,
    analyses.is_ended
from all_routes as moments
inner join {{ analyses }} as analyses
    on {{ seqab.same('moments', 'analyses', 'experiment_id, metric_id') }}

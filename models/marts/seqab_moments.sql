{% set counts, numbers = seqab.moment_counts(), seqab.moment_numbers() %}
{% set columns = seqab.key_columns() ~ ', look_us, is_partial, ' ~ (counts + numbers) | join(', ') %}

with computed as (
    select moments.*, exposed.exposed_units, exposed.multi_arm_units
    from {{ ref('seqab_int_unit_moments') }} as moments
    left join {{ ref('seqab_int_exposed') }} as exposed
        on {{ seqab.same('moments', 'exposed', 'experiment_id, arm, look_us') }}
),

all_routes as (
    select {{ columns }} from computed
    union all
    select {{ columns }} from {{ ref('seqab_int_supplied_moments') }} as supplied
    where exists (
        select 1 from {{ ref('seqab_int_analyses') }} as analyses
        where {{ seqab.same('analyses', 'supplied', 'experiment_id, metric_id') }}
    )
)

select
    {{ seqab.key_columns() }},
    {{ seqab.to_timestamp('look_us') }} as look_at,
    is_partial,
    cast(units as bigint) as units,
    {% for column in numbers %}
        case when units > 0 then {{ seqab.as_double(column) }} end as {{ column }},
    {% endfor %}
    cast(nonzero_units as bigint) as nonzero_units,
    case when segment = 'all' then cast(exposed_units as bigint) end as exposed_units,
    case when segment = 'all' then cast(multi_arm_units as bigint) end as multi_arm_units
from all_routes

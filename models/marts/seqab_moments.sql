{% set numbers = ['mean', 'variance', 'denominator_mean', 'covariate_mean', 'covariate_variance', 'covariance'] %}
{% set columns = seqab.key_columns() ~ ', look_us, is_partial, units, nonzero_units, ' ~ numbers | join(', ') %}

with all_routes as (
    select {{ columns }} from {{ ref('seqab_int_unit_moments') }}
    union all
    select {{ columns }} from {{ ref('seqab_int_summaries') }} as summaries
    where exists (
        select 1 from {{ ref('seqab_int_analyses') }} as analyses
        where {{ seqab.same('analyses', 'summaries', 'experiment_id, metric_id') }}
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
    cast(nonzero_units as bigint) as nonzero_units
from all_routes

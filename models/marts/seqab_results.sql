{% set history = ref('seqab_history') %}

with latest as (
    select
        {{ seqab.key_columns() }},
        max(look_at) as look_at,
        min(case when is_significant then look_at end) as first_significant_at
    from {{ history }}
    group by {{ seqab.key_columns() }}
)

select
    history.*,
    latest.first_significant_at
from {{ history }} as history
inner join latest on {{ seqab.same('history', 'latest', seqab.key_columns() ~ ', look_at') }}

{{ config(enabled=seqab.has_summaries(), materialized=seqab.internal('view')) }}

-- The usable summary rows. A look holds only what came before it, so one at seqab_as_of counts.
{% set staged_summaries = ref('seqab_stg_summaries') %}

select
    {% for column in seqab.dominant_columns() %}
        {{ seqab.as_double('null') }} as {{ column }},
    {% endfor %}
    {% for column, type in seqab.strata_columns().items() %}
        {{ seqab.as_type('null', type) }} as {{ column }},
    {% endfor %}
    'arm' as grain,
    *
from {{ staged_summaries }}
where
    {{ seqab.is_usable_summary() }}
    and (look_us <= {{ seqab.as_of_us() }} or route = 'imported_moments')

{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The archived moments of the frozen experiments that are still configured. They outlive a full refresh.
{% set frozen = ref('seqab_int_frozen') %}

{% set columns = ([seqab.key_columns()] + seqab.moment_counts() + seqab.moment_numbers() + seqab.dominant_columns()
    + seqab.strata_columns() | list + ['grain']) | join(', ') %}

select 'archive' as route, {{ columns }}, look_us, look_us > {{ seqab.as_of_us() }} as is_partial
from (
    select stored.*
    from {{ seqab.stored_rows('archive', columns ~ ', look_us, build_id', true) }} as stored
    inner join {{ frozen }} as frozen on stored.build_id = frozen.build_id
    where frozen.wanted_fingerprint is not null and (not frozen.is_ahead or stored.look_us <= {{ seqab.as_of_us() }})
) as archived

{{ config(materialized='ephemeral') }}

-- Moments that this run does not compute: summaries, imported moments, and the archive.
{% set columns = seqab.key_columns() ~ ', look_us, ' ~ (seqab.moment_counts() + seqab.moment_numbers()) | join(', ') %}
{% set frozen = ref('seqab_int_frozen') if seqab.keeps_state() else none %}
{% set archive = seqab.state_table('archive') if seqab.batch().id > 1 else none %}

select route, is_partial, {{ columns }} from {{ ref('seqab_int_summaries') }}
{% if archive %}
    union all
    select 'archive' as route, look_us > {{ seqab.as_of_us() }} as is_partial, {{ columns }} from {{ archive }}
    where build_id in (
        select frozen.build_id from {{ frozen }} as frozen
        where frozen.wanted_fingerprint is not null
    )
{% endif %}

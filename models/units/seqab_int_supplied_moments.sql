{{ config(materialized='ephemeral') }}

-- Moments that this run takes as they are, and does not compute from events.
{% set summaries = ref('seqab_int_summaries') %}
{% set frozen = ref('seqab_int_frozen') if seqab.keeps_state() %}

{% set columns = seqab.key_columns() ~ ', look_us, ' ~ (seqab.moment_counts() + seqab.moment_numbers()) | join(', ') %}

select route, is_partial, {{ columns }} from {{ summaries }}
{{ seqab.stored_moments(columns, frozen) }}

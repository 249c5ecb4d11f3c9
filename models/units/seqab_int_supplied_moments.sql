{{ config(enabled=seqab.has_supplied_moments(), materialized='ephemeral') }}

-- Moments that this run takes as they are, and does not compute from events.
{% set summaries = ref('seqab_int_summaries') if seqab.has_summaries() %}
{% set frozen = ref('seqab_int_frozen') if seqab.keeps_state() %}

{% set columns = seqab.key_columns() ~ ', look_us, ' ~ (seqab.moment_counts() + seqab.moment_numbers()) | join(', ') %}
{% set types = dict.fromkeys(['route'] + seqab.key_columns().split(', '), 'text') %}
{% do types.update(dict.fromkeys(seqab.moment_counts() + seqab.moment_numbers(), 'double')) %}
{% do types.update(look_us='bigint', is_partial='boolean') %}

select route, is_partial, {{ columns }}
from {{ summaries or '(' ~ seqab.literal_rows(types, []) ~ ') as no_summaries' }}
{{ seqab.stored_moments(columns, frozen) }}

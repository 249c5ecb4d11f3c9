{{ config(enabled=seqab.has_supplied_moments(), materialized='ephemeral') }}

-- Moments that this run takes as they are, and does not compute from events.
{% set relations = [
    ref('seqab_int_summaries') if seqab.has_summaries(),
    ref('seqab_int_stored_moments') if seqab.keeps_state(),
] %}

{% set columns = (seqab.moment_counts() + seqab.moment_numbers() + seqab.dominant_columns()) | join(', ') %}

{% for relation in relations if relation %}
    select route, {{ seqab.key_columns() }}, look_us, is_partial, {{ columns }} from {{ relation }}
    {{ 'union all' if not loop.last }}
{% endfor %}

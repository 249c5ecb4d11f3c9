{{ config(materialized='ephemeral') }}

-- The moves of the whole history.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set relations = [ref('seqab_int_moves'), ref('seqab_int_stored_moves') if seqab.keeps_state()] %}

{% set sums = (seqab.move_columns(features.parts) + seqab.event_sums()) | join(', ') %}

{% for moves in relations if moves %}
    select {{ seqab.key_columns() }}, stratum, size_class, look_number, units, {{ sums }} from {{ moves }}
    {{ 'union all' if not loop.last }}
{% endfor %}

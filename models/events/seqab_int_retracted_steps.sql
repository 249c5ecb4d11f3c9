{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The stored steps of units that have now turned up in a second arm, to be undone at every look.
{% set unit = seqab.state_unit_column() %}
{% set kept = seqab.kept('steps', seqab.batch(), [unit]) %}
{% set new_units, series = ref('seqab_int_new_units'), ref('seqab_int_series') %}
{% set has_retractions = kept
    and seqab.query(new_units, 'select 1 from ' ~ new_units ~ ' where is_retraction limit 1') %}

{% if has_retractions %}
    select
        series.stream_key,
        {% for part in seqab.parts() %}
            kept.{{ part }}_count,
            kept.{{ part }}_total,
        {% endfor %}
        kept.slot as from_slot,
        lead(kept.slot) over (
            partition by series.stream_key, units.unit_id order by {{ seqab.events_so_far('kept') }}
        ) as until_slot
    from {{ kept }} as kept
    inner join {{ new_units }} as units on kept.{{ unit }} = units.unit_id and units.is_retraction
    inner join {{ series }} as series
        on kept.build_id = series.build_id and {{ seqab.same('units', 'series', seqab.cell_columns()) }}
{% else %}
    select
        0 as stream_key,
        {% for part in seqab.parts() %}
            0 as {{ part }}_count,
            0 as {{ part }}_total,
        {% endfor %}
        0 as from_slot,
        0 as until_slot
    where false
{% endif %}

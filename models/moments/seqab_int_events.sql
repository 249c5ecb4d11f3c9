{{ config(materialized='ephemeral') }}

-- The events that can count in this run: the input's, and before those the ones kept in the state.
{% set unit = seqab.state_unit_column() %}
{% set series = ref('seqab_int_series') %}
{% set builds = ref('seqab_int_builds') if seqab.keeps_state() else none %}
{% set kept = seqab.kept('events', seqab.batch(), [unit]) %}
{% set from_us = seqab.query_value(series, 'select min(events_from_us) from ' ~ series) %}

{% set starts %}
    select event_name, min(events_from_us) as from_us
    from (
        select event_name, events_from_us from {{ series }}
        union all
        select denominator_event_name as event_name, events_from_us from {{ series }}
    ) as named
    group by event_name
{% endset %}

select events.unit_id, events.event_name, events.event_us, events.event_value
from {{ ref('seqab_stg_events') }} as events
{% if kept %}
    inner join ({{ starts }}) as starts on events.event_name = starts.event_name and events.event_us >= starts.from_us
{% endif %}
where {{ seqab.stored_since('events', from_us) if from_us is not none else 'false' }}

{% if kept %}
    union all
    select kept.{{ unit }} as unit_id, kept.event_name, kept.event_us, kept.event_value
    from {{ kept }} as kept
    inner join ({{ starts }}) as starts on kept.event_name = starts.event_name and kept.event_us < starts.from_us
    where kept.build_id in (select builds.build_id from {{ builds }} as builds)
{% endif %}

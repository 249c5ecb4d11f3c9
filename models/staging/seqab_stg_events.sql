{{ config(materialized=seqab.internal('view')) }}

-- depends_on: {{ ref('seqab_int_run') }}
{% set events = seqab.input('events', ['unit_id', 'event_name', 'event_at']) %}
{% set exposures = seqab.input('exposures') %}

select
    {{ seqab.read_unit_id(events.columns.unit_id, exposures.columns.unit_id) }} as unit_id,
    {{ seqab.read_text(events.columns.event_name) }} as event_name,
    {{ seqab.read_time_us(events.columns.event_at) }} as event_us,
    {{ seqab.read_is_date(events.columns.event_at) }} as is_date,
    {{ seqab.read_time_text(events.columns.event_at) }} as time_text,
    {{ seqab.read_number(events.columns.event_value) }} as event_value,
    {{ seqab.read_number_text(events.columns.event_value) }} as value_text,
    {{ seqab.pruning_columns('events', events, events.columns.event_at) }}
from {{ events.relation }} as events

{{ config(materialized=seqab.internal('view')) }}

{% set input = seqab.input('events', ['unit_id', 'event_name', 'event_at']) %}

select
    {{ seqab.read_unit_id(input.columns.unit_id) }} as unit_id,
    {{ seqab.read_text(input.columns.event_name) }} as event_name,
    {{ seqab.read_time_us(input.columns.event_at) }} as event_us,
    {{ seqab.partition_date('events') }} as stored_on,
    {{ seqab.stored_time('events') }} as stored_at,
    {{ seqab.read_number(input.columns.event_value) }} as event_value
from {{ input.relation }} as events

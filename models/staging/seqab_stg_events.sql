{{ config(materialized=seqab.internal('view')) }}

-- depends_on: {{ ref('seqab_int_run') }}
{% set input = seqab.input('events', ['unit_id', 'event_name', 'event_at']) %}

select
    {{ seqab.read_unit_id(input.columns.unit_id) }} as unit_id,
    {{ seqab.read_text(input.columns.event_name) }} as event_name,
    {{ seqab.read_time_us(input.columns.event_at) }} as event_us,
    {{ seqab.read_is_date(input.columns.event_at) }} as is_date,
    {{ seqab.read_time_text(input.columns.event_at) }} as time_text,
    {{ seqab.read_as_written(input.columns.event_value) }} as value_text,
    {{ seqab.partition_date('events') }} as stored_on,
    {{ seqab.stored_time('events') }} as stored_at,
    {{ seqab.read_number(input.columns.event_value) }} as event_value
from {{ input.relation }} as events

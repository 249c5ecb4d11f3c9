{{ config(materialized=seqab.internal('view')) }}

-- depends_on: {{ ref('seqab_int_run') }}
{% set segments = seqab.segments() %}
{% set required = ['experiment_id', 'unit_id', 'arm', 'exposed_at'] + segments | map(attribute='name') | list %}
{% set input = seqab.input('exposures', required) %}

select
    {{ seqab.read_name(input.columns.experiment_id) }} as experiment_id,
    {{ seqab.read_unit_id(input.columns.unit_id) }} as unit_id,
    {{ seqab.read_name(input.columns.arm) }} as arm,
    {% for segment in segments %}
        coalesce({{ seqab.read_name(input.columns[segment.name | lower]) }}, '(none)') as {{ segment.column }},
    {% endfor %}
    {{ seqab.read_time_us(input.columns.exposed_at) }} as exposed_us,
    {{ seqab.read_time_text(input.columns.exposed_at) }} as time_text,
    {{ seqab.partition_date('exposures') }} as stored_on,
    {{ seqab.stored_time('exposures') }} as stored_at
from {{ input.relation }} as exposures

{{ config(materialized=seqab.internal('view')) }}

-- depends_on: {{ ref('seqab_int_run') }}
{% set segments = seqab.segments() %}
{% set required = ['experiment_id', 'unit_id', 'arm', 'exposed_at'] + segments | map(attribute='name') | list %}
{% set exposures = seqab.input('exposures', required) %}
{% set events = seqab.input('events') %}

select
    {{ seqab.read_name(exposures.columns.experiment_id) }} as experiment_id,
    {{ seqab.read_unit_id(exposures.columns.unit_id, events.columns.unit_id) }} as unit_id,
    {{ seqab.read_name(exposures.columns.arm) }} as arm,
    {% for segment in segments %}
        coalesce({{ seqab.read_name(exposures.columns[segment.name | lower]) }}, '(none)') as {{ segment.column }},
    {% endfor %}
    {{ seqab.read_time_us(exposures.columns.exposed_at) }} as exposed_us,
    {{ seqab.read_time_text(exposures.columns.exposed_at) }} as time_text,
    {{ seqab.pruning_columns('exposures', exposures, exposures.columns.exposed_at) }}
from {{ exposures.relation }} as exposures

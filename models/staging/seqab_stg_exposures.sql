{{ config(materialized=seqab.internal('view')) }}

-- depends_on: {{ ref('seqab_int_run') }}
{% set segments = seqab.segments() %}
{% set required = ['experiment_id', 'unit_id', 'arm', 'exposed_at']
    + segments | rejectattr('table') | map(attribute='name') | list %}
{% set exposures = seqab.input('exposures', required) %}
{% set events = seqab.input('events') %}

{% set partition = seqab.partition_column('exposures', seqab.setting('exposures_partition_column')) %}
{% set times = {'time': exposures.columns.get('exposed_at'), 'partition': partition} %}

select
    {{ seqab.read_name(exposures.columns.experiment_id) }} as experiment_id,
    {{ seqab.read_unit_id(exposures.columns.unit_id, seqab.has_integer_ids(exposures, events)) }} as unit_id,
    {{ seqab.read_name(exposures.columns.arm) }} as arm,
    {% for segment in segments %}
        {# A unit's attributes are looked up later, once. #}
        {{ seqab.as_text('null') if segment.table
            else "coalesce(%s, '(none)')" % seqab.read_name(exposures.columns[segment.name | lower]) }}
            as {{ segment.column }},
    {% endfor %}
    {{ seqab.read_time_us(exposures.columns.exposed_at) }} as exposed_us,
    {% for name, value in seqab.pruning_columns(times, [times]).items() %}
        {{ value }} as {{ name }},
    {% endfor %}
    {{ seqab.read_time_text(exposures.columns.exposed_at) }} as time_text
from {{ exposures.relation }} as exposures

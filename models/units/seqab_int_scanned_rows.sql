{{ config(materialized='ephemeral') }}

-- Counts of the raw rows that this run reads, from one scan of each input.
{% set batch = seqab.batch() %}
{% set ranges = ref('seqab_int_event_ranges') %}
{% set bounds = [seqab.query_value(ranges, 'select min(events_from_us) from ' ~ ranges), batch.read_from_us] %}
{% set events_from_us = bounds | reject('none') | min | default(none) %}
{% set has_text_values = seqab.input('events').columns.get('event_value', {}).kind == 'text' %}
{% set inputs = {
    'exposures': {
        'name': 'experiment_id', 'time': 'exposed_us', 'needs': ['unit_id', 'arm'], 'from_us': batch.read_from_us,
        'cells': ['time_text'],
        'value': '1', 'least_value': "''", 'is_date': 'false', 'is_zero': 'false', 'wanted': 'true',
    },
    'events': {
        'name': 'event_name', 'time': 'event_us', 'needs': ['unit_id'], 'from_us': events_from_us,
        'cells': ['time_text', 'event_value', 'value_text'],
        'value': 'event_value', 'is_date': 'is_date',
        'least_value': 'min(value_text)' if has_text_values else seqab.as_text('min(event_value)'),
        'is_zero': 'event_value = 0'
            ~ (' or lower(value_text) in ' ~ seqab.text_list(seqab.false_words()) if has_text_values else ''),
        'wanted': '(event_name is null or event_name in (select event_names.name from event_names))',
    },
} %}
{# Rows are grouped by a number, which is faster than by its name. #}
{% set statuses = ['unreadable', 'earlier', 'unusable', 'stray', 'null_value', 'usable', 'non_finite'] %}

with event_names as (
    select distinct name from {{ seqab.events_read(ref('seqab_stg_metrics')) }} as named
),

counted as (
    {% for name, input in inputs.items() %}
        {% set is_text = not seqab.is_time_type(seqab.time_kind(name)) %}
        {% set is_stray = seqab.is_stray('time_us') %}
        {% set is_earlier = 'time_us < %s and not %s' % (seqab.midnight(input.from_us, 'text'), is_stray)
            if is_text and input.from_us is not none else 'false' %}
        select
            '{{ name }}' as input,
            name,
            status,
            day,
            count(*) as row_count,
            count(*) filter (where {{ seqab.is_midnight('time_us') }}) as midnight_rows,
            count(*) filter (where is_date) as dated_rows,
            count(*) filter (where is_zero) as zero_rows,
            max(time_us) as latest_us,
            -- Comparing texts is slow, so only a column of text pays for it.
            case status
                when {{ statuses.index('unreadable') }}
                    then {{ 'min(time_text)' if is_text else seqab.as_text('null') }}
                when {{ statuses.index('non_finite') }} then {{ input.least_value }}
            end as example
        from (
            select
                *,
                case
                    when time_us is null and time_text is not null then {{ statuses.index('unreadable') }}
                    when {{ is_earlier }} then {{ statuses.index('earlier') }}
                    when {{ (['name', 'time_us'] + input.needs) | join(' is null or ') }} is null
                        then {{ statuses.index('unusable') }}
                    when {{ is_stray }} then {{ statuses.index('stray') }}
                    when {{ input.value }} is null then {{ statuses.index('null_value') }}
                    when {{ seqab.is_finite(input.value) }} then {{ statuses.index('usable') }}
                    else {{ statuses.index('non_finite') }}
                end as status,
                -- Only the state needs days. A row with no day is counted again by every run.
                case
                    when {{ 'not (%s or %s)' % (is_stray, is_earlier) if seqab.keeps_state() else 'false' }}
                        then {{ seqab.day_of('time_us') }}
                end as day
            from (
                select
                    {{ input.name }} as name,
                    {{ input.time }} as time_us,
                    {{ (input.needs + input.cells) | join(', ') }},
                    {{ input.is_date }} as is_date,
                    {{ input.is_zero }} as is_zero
                from {{ ref('seqab_stg_' ~ name) }}
                where {{ seqab.stored_since_or_stray(name, input.from_us) }} and {{ input.wanted }}
            ) as input_rows
            where coalesce(time_us < {{ seqab.as_of_us() }} or {{ is_stray }}, true)
        ) as classified
        group by name, status, day
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    input,
    name,
    case status
        {% for status in statuses %}
            when {{ loop.index0 }} then '{{ status }}'
        {% endfor %}
    end as status,
    day,
    {{ seqab.row_count_columns() | join(', ') }},
    latest_us,
    substr(example, 1, 60) as example
from counted

-- All that the checks and the timeline need to know about the raw rows, from one scan of each input.
{% set batch = seqab.batch() %}
{% set ranges = ref('seqab_int_event_ranges') %}
{% set bounds = [seqab.query_value(ranges, 'select min(events_from_us) from ' ~ ranges), batch.read_from_us] %}
{% set events_from_us = bounds | reject('none') | min | default(none) %}
{% set kept = seqab.kept('row_counts', batch) %}
{% set statuses = ['unusable', 'stray', 'non_finite', 'null_value', 'usable'] %}
{% set inputs = {
    'exposures': {
        'name': 'experiment_id', 'time': 'exposed_us', 'needs': ['unit_id', 'arm'], 'value': '0',
        'from_us': batch.read_from_us, 'wanted': 'true',
    },
    'events': {
        'name': 'event_name', 'time': 'event_us', 'needs': ['unit_id'], 'value': 'event_value',
        'from_us': events_from_us,
        'wanted': '(event_name is null or event_name in (select event_names.name from event_names))',
    },
} %}

with event_names as (
    select event_name as name from {{ ref('seqab_stg_metrics') }}
    union
    select denominator_event_name as name from {{ ref('seqab_stg_metrics') }}
),

counted as (
    {% for name, input in inputs.items() %}
        select '{{ name }}' as input, name, status_number, day, count(*) as row_count, max(time_us) as latest_us
        from (
            select
                {{ input.name }} as name,
                {{ input.time }} as time_us,
                case
                    when {{ ([input.name, input.time] + input.needs) | join(' is null or ') }} is null then 0
                    when {{ seqab.is_stray(input.time) }} then 1
                    when {{ input.value }} is null then 3
                    when {{ seqab.is_finite(input.value) }} then 4
                    else 2
                end as status_number,
                -- Only the state needs days. A row with no plausible day is counted again by every run.
                case
                    when {{ 'not ' ~ seqab.is_stray(input.time) if seqab.keeps_state() else 'false' }}
                        then {{ seqab.period_of(input.time, seqab.day_us()) }}
                end as day
            from {{ ref('seqab_stg_' ~ name) }}
            where
                {{ seqab.stored_since_or_stray(name, input.from_us) }}
                and {{ input.wanted }}
                and coalesce({{ input.time }} < {{ seqab.as_of_us() }} or {{ seqab.is_stray(input.time) }}, true)
        ) as input_rows
        group by name, status_number, day
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

fresh as (
    select
        input,
        name,
        case status_number
            {% for status in statuses %}
                when {{ loop.index0 }} then '{{ status }}'
            {% endfor %}
        end as status,
        day,
        row_count,
        latest_us
    from counted
)

{% set builds = ref('seqab_int_builds') if seqab.keeps_state() else none %}
select *, true as is_new from fresh
{% if kept %}
    {% set stored %}
        select input, name, status, day, row_count, latest_us from {{ kept }} as kept
        where build_id in (select builds.build_id from {{ builds }} as builds)
    {% endset %}
    where not exists (
        select 1 from ({{ stored }}) as stored
        where {{ seqab.same('stored', 'fresh', 'input, day') }} and coalesce(stored.name, '') = coalesce(fresh.name, '')
    )
    union all
    select *, false as is_new from ({{ stored }}) as stored
    where input = 'exposures' or name is null or name in (select event_names.name from event_names)
{% endif %}

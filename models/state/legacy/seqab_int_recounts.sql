{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- For each settled day: the rows that the state was built from, and those that the inputs hold now.
-- The inputs are read only by a run that has a suspect.
{% set suspects = ref('seqab_int_suspects') %}
{% set events = ref('seqab_stg_events') %}
{% set exposures = ref('seqab_stg_exposures') %}

{% set until_us = seqab.batch().stored_until_us %}
{% set stored = seqab.stored_row_counts(events) %}
{% set inputs = {
    'exposures': (exposures, 'experiment_id', 'exposed_us', 'false'),
    'events': (events, 'event_name', 'event_us', 'is_date'),
} %}
{% set has_suspects = until_us is not none and seqab.value_of(suspects, 'count(*)') %}
{% set first_day = seqab.query(suspects, 'select min(day) from ' ~ stored ~ ' as stored')[0][0]
    if has_suspects else none %}
{% set counts = ['stored_rows', 'stored_midnights', 'stored_bad_values', 'rows_now', 'dated_now'] %}

with readings as (
    select
        '' as input,
        '' as name,
        {% for column in counts %}
            0 as {{ column }},
        {% endfor %}
        0 as day
    from {{ seqab.no_row() }}
    {% if has_suspects %}
        union all
        select
            input,
            name,
            row_count as stored_rows,
            midnight_rows as stored_midnights,
            case when status = 'non_finite' then row_count else 0 end as stored_bad_values,
            0 as rows_now,
            0 as dated_now,
            day
        from {{ stored }} as stored
        {% for input, (relation, name, time_us, is_date) in inputs.items() %}
            {# Text may hold times that format 1 could not read, from before any stored day. #}
            {% set from_us = first_day * seqab.day_us() - seqab.period_origin_us()
                if first_day and seqab.time_kind(relation) != 'text' else none %}
            union all
            select
                '{{ input }}' as input,
                {{ name }} as name,
                0 as stored_rows,
                0 as stored_midnights,
                0 as stored_bad_values,
                count(*) as rows_now,
                count(case when {{ is_date }} then 1 end) as dated_now,
                {{ seqab.day_of(time_us) }} as day
            from {{ relation }}
            where
                {{ seqab.from_day_of(from_us, relation) }}
                and {{ time_us }} < {{ until_us }}
                and not {{ seqab.is_stray(time_us) }}
            group by {{ name }}, {{ seqab.day_of(time_us) }}
        {% endfor %}
    {% endif %}
)

select
    input,
    name,
    {% for column in counts %}
        sum({{ column }}) as {{ column }},
    {% endfor %}
    day
from readings
group by input, name, day

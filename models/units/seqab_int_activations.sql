{{ config(materialized='ephemeral') }}

-- When each unit reached each level of its activation. From the top of the funnel down, that is its first event of the
-- level at or after the level above. An event that carries only a day lasts from `starts_us` to `ends_us`.
{% set events = ref('seqab_stg_events') %}
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set activation_steps = ref('seqab_int_activation_steps') if features.has_activation %}
{% set guesses = ref('seqab_int_activation_guesses') if features.has_activation %}
{% set sides = ref('seqab_stg_sides') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set ranges = ref('seqab_int_ranges') %}
{% set first_exposures = ref(seqab.all_first_exposures()) if features.has_activation %}

{% if features.has_activation %}
    {% set activating %}
        select distinct event_name from {{ sides }}
        where metric_id in (select requested.activation_metric from {{ requested }} as requested)
        order by 1
    {% endset %}
    {% set names = seqab.query(requested, activating) | map('first') | list %}
    {% set from_us = seqab.value_of(ranges, 'min(case when has_activation then exposures_from_us end)') %}
    {% set columns, key = seqab.activation_columns(features), 'experiment_id, unit_id' %}
    {% set is_day = seqab.is_day('day_mode') %}

    with steps as (
        select distinct
            steps.experiment_id,
            steps.event_name,
            steps.funnel_level,
            steps.funnel_depth,
            steps.activation_us,
            steps.delay_us,
            coalesce(steps.delay_us + steps.window_us, {{ seqab.forever_us() }}) as until_us,
            {{ seqab.day_mode('steps', 'guesses.are_days = 1') }} as day_mode,
            -- A run that goes on from another reads only the days since.
            {{ seqab.day_start_us(seqab.greatest('ranges.exposures_from_us', 0)) }} as from_us,
            case when steps.window_us is null then ranges.exposures_until_us else ranges.stop_us end as stop_us,
            ranges.exposures_until_us
        from {{ activation_steps }} as steps
        inner join {{ ranges }} as ranges on steps.experiment_id = ranges.experiment_id
        left join {{ guesses }} as guesses on steps.unfiltered_name = guesses.name
    ),

    timed as (
        select
            units.experiment_id,
            units.unit_id,
            {% for column in columns %}
                units.{{ column }} as known_{{ column }},
            {% endfor %}
            steps.funnel_level,
            steps.funnel_depth,
            steps.delay_us,
            steps.until_us,
            steps.stop_us,
            coalesce(units.exposed_us + steps.activation_us, steps.exposures_until_us - 1) as deadline_us,
            case when {{ is_day }} then {{ seqab.day_start_us('events.event_us') }} else events.event_us end
                as starts_us,
            case when {{ is_day }} then {{ seqab.day_us() - 1 }} else 0 end as length_us,
            case when {{ is_day }} then {{ seqab.day_start_us('units.exposed_us') }} else units.exposed_us end
                as zero_us
        from {{ events }} as events
        inner join {{ first_exposures }} as units on events.unit_id = units.unit_id
        inner join steps on units.experiment_id = steps.experiment_id and events.event_name = steps.event_name
        where
            events.event_name in {{ seqab.text_list([''] + names) }}
            and {{ seqab.from_day_of(from_us, events) }}
            and events.event_us >= steps.from_us
            and events.event_us < {{ seqab.as_of_us() }}
            and units.level_0_us is null
    ),

    level_{{ columns | length }} as (
        select *, cast(null as bigint) as level_{{ columns | length }}_us from timed
        where starts_us - zero_us >= delay_us and starts_us - zero_us < until_us and starts_us < stop_us
    ),

    {% for column in columns %}
        {% set level = loop.revindex0 %}
        {% set above = 'level_%d_us' % (level + 1) %}
        level_{{ level }} as (
            select
                *,
                coalesce(known_{{ column }}, min(case
                    when
                        funnel_level = {{ level }}
                        and (funnel_depth = {{ level }} or starts_us + length_us >= {{ above }})
                        then starts_us
                end) over (partition by {{ key }})) as {{ column }}
            from level_{{ level + 1 }}
        ),
    {% endfor %}

    reached as (
        select
            {{ key }},
            {% for column in columns %}
                min({{ column }}) as {{ column }},
            {% endfor %}
            min(deadline_us) as deadline_us
        from level_0
        group by {{ key }}
    )

    {% set completed = namespace(us='level_0_us') %}
    {% for column in columns[:-1] %}
        {% set completed.us = seqab.greatest(completed.us, column) %}
    {% endfor %}

    -- An activation with no time of day counts only from the last of the levels before it, which can be later that day.
    select
        {{ ([key] + columns[:-1]) | join(', ') }},
        case when level_0_us is not null and {{ completed.us }} <= deadline_us then {{ completed.us }} end
            as level_0_us
    from reached
{% else %}
    {{ seqab.unused() }}
{% endif %}

{{ config(materialized='ephemeral') }}

-- Input rows that are left out, or not taken at face value.
{% set experiments = ref('seqab_stg_experiments') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set row_counts = ref('seqab_int_row_counts') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set health = ref('seqab_health') %}

{% set odd = seqab.odd_rows(row_counts) %}

with
{% for input, name in {'exposures': 'experiment_id', 'events': 'event_name'}.items() %}
    {{ input }}_by_name as (
        select
            {% for status in ['usable', 'unusable', 'unreadable', 'stray', 'non_finite', 'null_value'] %}
                cast(sum(row_count) filter (where status = '{{ status }}') as bigint) as {{ status }}_rows,
            {% endfor %}
            min(example) filter (where status = 'unreadable') as bad_time,
            min(example) filter (where status = 'non_finite') as bad_value,
            name as {{ name }}
        from {{ row_counts }}
        where input = '{{ input }}'
        group by name
    ),
{% endfor %}

exposures as (
    select
        *,
        'exposures of experiment "' || coalesce(experiment_id, '') || '"' as label,
        'seqab_exposures' as input_name
    from exposures_by_name
),

selections as (
    select
        counts.*,
        coalesce(names.label, 'events named ""') as label,
        coalesce(names.input_name, 'seqab_events') as input_name,
        coalesce(names.value_column, 'event_value') as value_column,
        coalesce(names.is_origin, true) as is_origin
    from events_by_name as counts
    left join {{ seqab.event_names(metrics) }} as names on counts.event_name = names.name
),

-- Each row once, whatever the filters that it passes.
events as (
    select * from selections
    where is_origin
),

valued as (
    select distinct
        metric_id,
        name as event_name,
        case aggregated_by
            {% for name, aggregation in seqab.aggregations().items() if aggregation.reads == 'number' %}
                when '{{ name }}' then '{{ aggregation.no_value.words }}'
            {% endfor %}
        end as fate
    from {{ seqab.events_read(analyses, metrics) }} as named
    where reads_values
)

{% for input, needs, time in [
    ('exposures', 'experiment_id, unit_id, arm', 'exposed_at'),
    ('events', 'unit_id, event_name', 'event_at'),
] %}
    {% set experiment_id = 'experiment_id' if input == 'exposures' else 'null' %}
    {% if odd['unusable_' ~ input] %}
        select {{ seqab.problem('unusable_' ~ input,
            '{unusable_rows} {label} are left out: they have no ' ~ needs ~ ' or ' ~ time ~ '. Fix or
            filter them in {input_name}.', experiment_id, rows='unusable_rows') }}
        from {{ input }}
        where unusable_rows > 0

        union all
    {% endif %}

    {% if odd['unreadable_' ~ input] %}
        select {{ seqab.problem('unusable_' ~ input,
            '{unreadable_rows} {label} are left out: their ' ~ time ~ ' cannot be read, such as
            "{bad_time}". ' ~ seqab.time_hint(), experiment_id, rows='unreadable_rows') }}
        from {{ input }}
        where unreadable_rows > 0

        union all
    {% endif %}
{% endfor %}

{% if odd.non_finite_events %}
    {# State of format 1 has no example. #}
    {% set example = "', such as \"' || bad_value || '\"'" %}
    select {{ seqab.problem('non_finite_values',
        '{non_finite_rows} {label} have a value in {value_column} that is NaN, infinite or not a
        number{' ~ example ~ '}. They are left out of sums and maxima, and of a sum per event, but count as events.
        ' ~ seqab.number_hint(), rows='non_finite_rows') }}
    from selections
    where non_finite_rows > 0 and event_name in (select valued.event_name from valued)

    union all
{% endif %}

{% if odd.null_value_events %}
    select {{ seqab.problem('null_values',
        '{events.null_value_rows} {events.label} have no {events.value_column}, and {valued.fate} metric
        "{valued.metric_id}". Fill in the value if that is not right.',
        metric_id='valued.metric_id', rows='events.null_value_rows') }}
    from selections as events
    inner join valued on events.event_name = valued.event_name
    where events.null_value_rows > 0

    union all
{% endif %}

{% if odd.stray_exposures %}
    select {{ seqab.problem('stray_time',
        '{stray_rows} exposures of experiment "{experiment_id}" are ' ~ seqab.stray_hint() ~ ' Setting started_at
        leaves out the early ones; future ones are ignored.', 'experiment_id', rows='stray_rows') }}
    from exposures
    where stray_rows > 0

    union all
{% endif %}

{% if odd.stray_events %}
    select {{ seqab.problem('stray_time',
        '{stray_rows} {label} are ' ~ seqab.stray_hint(), rows='stray_rows') }}
    from events
    where stray_rows > 0

    union all
{% endif %}

{{ seqab.unconfigured_rows('exposures', 'seqab_exposures', experiments) }}

union all

select {{ seqab.problem('multi_arm_units',
    '{max(multi_arm_units)} units of experiment "{experiment_id}" were seen in more than one arm, and are left out
    of all its looks. Check that assignment is sticky.', 'experiment_id', rows='max(multi_arm_units)') }}
from {{ health }}
where multi_arm_units > 0
group by experiment_id

{{ config(materialized=seqab.cte_or_table()) }}

-- Input rows that are left out, or not taken at face value.
{% set experiments = ref('seqab_stg_experiments') %}
{% set sides = ref('seqab_stg_sides') %}
{% set row_counts = ref('seqab_int_row_counts') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set health = ref('seqab_health') %}

with counts as (
    select
        input,
        name,
        status,
        label,
        input_name,
        value_column,
        is_unfiltered,
        case when input = 'exposures' then name end as experiment_id,
        case when input = 'exposures' then 'exposed_at' else 'event_at' end as time_column,
        cast(sum(row_count) as bigint) as row_count,
        min(example) as example
    from {{ row_counts }}
    group by input, name, status, label, input_name, value_column, is_unfiltered
),

-- Each row once, whatever the filters that it passes.
dropped as (
    select
        experiment_id,
        row_count,
        case when status = 'stray' then 'stray_time' else 'unusable_' || input end as error_code,
        case status
            when 'unusable' then {{ seqab.sentence(
                "{row_count} {label} are left out: they have no {case when input = 'exposures'
                then 'experiment_id, unit_id, arm' else 'unit_id, event_name' end} or {time_column}. Fix or filter them
                in {input_name}.") }}
            when 'unreadable' then {{ seqab.sentence(
                '{row_count} {label} are left out: their {time_column} cannot be read, such as "{example}". '
                ~ seqab.time_hint()) }}
            else {{ seqab.sentence('{row_count} {label} are ' ~ seqab.stray_hint() ~ "{case when input = 'exposures'
                then ' Setting started_at leaves out the early ones; future ones are ignored.' end}") }}
        end as words
    from counts
    where is_unfiltered and status in ('unusable', 'unreadable', 'stray')
),

valued as (
    select distinct
        sides.metric_id,
        sides.event_name,
        case sides.aggregation
            {% for name, aggregation in seqab.aggregations().items() if aggregation.reads == 'number' %}
                when '{{ name }}' then '{{ aggregation.no_value.words }}'
            {% endfor %}
        end as fate
    from {{ analyses }} as analyses
    inner join {{ sides }} as sides on {{ seqab.same('analyses', 'sides', 'metric_id, unit_type') }}
    where sides.reads_values
),

exposures as (
    select experiment_id, row_count as usable_rows from counts
    where input = 'exposures' and status = 'usable'
)

select {{ seqab.problem(none, '{words}', 'experiment_id', rows='row_count') }}
from dropped

union all

{% set example = "', such as \"' || example || '\"'" %}
select {{ seqab.problem('non_finite_values',
    '{row_count} {label} have a value in {value_column} that is NaN, infinite or not a
    number{' ~ example ~ '}. They are left out of sums and maxima, and of a sum per event, but count as events.
    ' ~ seqab.number_hint(), rows='row_count') }}
from counts
where status = 'non_finite' and name in (select valued.event_name from valued)

union all

select {{ seqab.problem('null_values',
    '{row_count} {label} have no {value_column}, and {fate} metric "{metric_id}". Fill in the value if that is not
    right.', metric_id='metric_id', rows='row_count') }}
from counts
inner join valued on counts.name = valued.event_name
where counts.status = 'null_value'

union all

{{ seqab.unconfigured_rows('exposures', 'seqab_exposures', experiments) }}

union all

select {{ seqab.problem('multi_arm_units',
    '{max(multi_arm_units)} units of experiment "{experiment_id}" were seen in more than one arm, and are left out
    of all its looks{max(cause)}. Check that assignment is sticky.', 'experiment_id', rows='max(multi_arm_units)') }}
from (
    select
        health.*,
        case when experiments.multi_arm = 'first' then ', since the first is a tie or is not known' end as cause
    from {{ health }} as health
    inner join {{ experiments }} as experiments on health.experiment_id = experiments.experiment_id
) as health
where multi_arm_units > 0
group by experiment_id

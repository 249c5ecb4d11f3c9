-- Input rows that are left out, or not taken at face value.
with
{% for input, name in {'exposures': 'experiment_id', 'events': 'event_name'}.items() %}
    {{ input }} as (
        select
            {% for status in ['usable', 'unusable', 'stray', 'non_finite', 'null_value'] %}
                cast(sum(row_count) filter (where status = '{{ status }}') as bigint) as {{ status }}_rows,
            {% endfor %}
            name as {{ name }}
        from {{ ref('seqab_int_row_counts') }}
        where input = '{{ input }}'
        group by name
    ),
{% endfor %}

experiments as (
    select * from {{ ref('seqab_stg_experiments') }}
),

summaries as (
    select
        experiment_id,
        metric_id,
        count(*) as all_rows,
        count(*) filter (where not {{ seqab.is_usable_summary() }}) as unusable_rows,
        count(*) filter (where {{ seqab.is_stray('look_us') }} and not is_partial) as stray_rows
    from {{ ref('seqab_stg_summaries') }}
    group by experiment_id, metric_id
),

unconfigured as (
    select 'seqab_exposures' as input, experiment_id, usable_rows from exposures
    union all
    select 'the summaries' as input, experiment_id, sum(all_rows - unusable_rows) as usable_rows
    from summaries
    group by experiment_id
),

summed as (
    select metric_id, event_name from {{ ref('seqab_int_analyses') }}
    where aggregation = 'sum'
    union
    select metric_id, denominator_event_name from {{ ref('seqab_int_analyses') }}
    where denominator_aggregation = 'sum'
)

{% set bad_time = 'a time that is not year-first, such as 2026-03-04 09:30:00' %}
{% set stray = 'dated before 1990 or in the future. Look for a broken clock or a default value.' %}

select {{ seqab.problem('unusable_exposures',
    '{unusable_rows} exposures of experiment "{experiment_id}" are left out: they have no experiment_id, unit_id,
    arm or exposed_at, or ' ~ bad_time ~ '. Fix or filter them in seqab_exposures.',
    'experiment_id', rows='unusable_rows') }}
from exposures
where unusable_rows > 0

union all

select {{ seqab.problem('unusable_events',
    '{unusable_rows} events named "{event_name}" are left out: they have no unit_id, event_name or event_at, or '
    ~ bad_time ~ '. Fix or filter them in seqab_events.', rows='unusable_rows') }}
from events
where unusable_rows > 0

union all

select {{ seqab.problem('non_finite_values',
    '{non_finite_rows} events named "{event_name}" are left out of every metric: their event_value is NaN,
    infinite or not a number (a decimal comma, say). Fix it or make it NULL.', rows='non_finite_rows') }}
from events
where non_finite_rows > 0

union all

select {{ seqab.problem('null_values',
    '{events.null_value_rows} events named "{events.event_name}" have no event_value, and add 0 to metric
    "{summed.metric_id}". Fill in the value if that is not right.',
    metric_id='summed.metric_id', rows='events.null_value_rows') }}
from events
inner join summed on events.event_name = summed.event_name
where events.null_value_rows > 0

union all

select {{ seqab.problem('unusable_summaries',
    '{unusable_rows} summaries of experiment "{experiment_id}", metric "{metric_id}" are left out: they lack an
    id, arm, look_at or units, or have a NaN or infinite number, or ' ~ bad_time ~ '. Fix or filter them.',
    'experiment_id', 'metric_id', rows='unusable_rows') }}
from summaries
where unusable_rows > 0

union all

select {{ seqab.problem('stray_time',
    '{stray_rows} exposures of experiment "{experiment_id}" are ' ~ stray ~ ' Setting started_at leaves out the
    early ones; future ones are ignored.', 'experiment_id', rows='stray_rows') }}
from exposures
where stray_rows > 0

union all

select {{ seqab.problem('stray_time',
    '{stray_rows} events named "{event_name}" are ' ~ stray, rows='stray_rows') }}
from events
where stray_rows > 0

union all

select {{ seqab.problem('stray_time',
    '{stray_rows} summaries of experiment "{experiment_id}", metric "{metric_id}" are ' ~ stray,
    'experiment_id', 'metric_id', rows='stray_rows') }}
from summaries
where stray_rows > 0

union all

select {{ seqab.problem('unconfigured_experiment',
    '{cast(unconfigured.usable_rows as bigint)} rows of {unconfigured.input} are left out: experiment
    "{unconfigured.experiment_id}" is not in seqab_experiments. Add it there, or filter the rows.{case when
    lookalikes.bare_id is not null then ' ~ seqab.literal(' A configured id is almost the same.') ~ ' || '
    ~ seqab.lost_zeros_hint() ~ ' end}',
    'unconfigured.experiment_id', rows='unconfigured.usable_rows') }}
from unconfigured
left join (select distinct {{ seqab.without_zeros('experiment_id') }} as bare_id from experiments) as lookalikes
    on {{ seqab.without_zeros('unconfigured.experiment_id') }} = lookalikes.bare_id
where
    unconfigured.usable_rows > 0
    and not exists (
        select 1 from experiments
        where experiments.experiment_id = unconfigured.experiment_id
    )

union all

select {{ seqab.problem('unconfigured_metric',
    '{all_rows} summaries of experiment "{experiment_id}" are left out: metric "{metric_id}" is not in
    seqab_metrics. Add it there, or filter the rows.', 'experiment_id', 'metric_id', rows='all_rows') }}
from summaries
where
    metric_id is not null
    and not exists (
        select 1 from {{ ref('seqab_stg_metrics') }} as metrics
        where metrics.metric_id = summaries.metric_id
    )

union all

select {{ seqab.problem('multi_arm_units',
    '{max(multi_arm_units)} units of experiment "{experiment_id}" were seen in more than one arm, and are left out
    of all its looks. Check that assignment is sticky.', 'experiment_id', rows='max(multi_arm_units)') }}
from {{ ref('seqab_health') }}
where multi_arm_units > 0
group by experiment_id

{% if seqab.keeps_state() %}
    union all

    select {{ seqab.problem('raw_rows_gone',
        'Experiment "{experiment_id}" cannot be built again, because some of its exposures or events are no longer
        in the inputs. Its results stay as they were when it was frozen. Undo the edit, or restore the rows and run
        with --full-refresh.', 'experiment_id') }}
    from {{ ref('seqab_int_frozen') }}
    where is_refused
{% endif %}

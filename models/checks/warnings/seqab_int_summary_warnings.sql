{{ config(enabled=seqab.has_summaries(), materialized=seqab.cte_or_table()) }}

-- Summaries that are left out, or are probably not what was meant.
{% set experiments = ref('seqab_stg_experiments') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set staged_summaries = ref('seqab_stg_summaries') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set moments = ref('seqab_moments') %}

with summaries as (
    select
        experiment_id,
        metric_id,
        count(*) as all_rows,
        substr(min({{ seqab.sortable('unreadable_cell') }}), 1, 60) as example,
        count(case when not {{ seqab.is_usable_summary() }} then 1 end) as unusable_rows,
        count(case when {{ seqab.is_stray('look_us') }} and not is_partial then 1 end) as stray_rows
    from {{ staged_summaries }}
    group by experiment_id, metric_id
),

totals as (
    select experiment_id, sum(all_rows - unusable_rows) as usable_rows
    from summaries
    group by experiment_id
),

looks as (
    select *, units < lag(units) over (partition by experiment_id, metric_id, arm order by look_at) as has_fallen
    from {{ moments }}
    where segment = 'all'
)

{% set summary_example = "', such as \"' || example || '\"'" %}
select {{ seqab.problem('unusable_summaries',
    '{unusable_rows} summaries of experiment "{experiment_id}", metric "{metric_id}" are left out: they lack an
    id, arm, look_at or units, or have a NaN, infinite or unreadable number or time{' ~ summary_example ~ '}. Fix or
    filter them.',
    'experiment_id', 'metric_id', rows='unusable_rows') }}
from summaries
where unusable_rows > 0

union all

select {{ seqab.problem('stray_time',
    '{stray_rows} summaries of experiment "{experiment_id}", metric "{metric_id}" are ' ~ seqab.stray_hint(),
    'experiment_id', 'metric_id', rows='stray_rows') }}
from summaries
where stray_rows > 0

union all

{{ seqab.unconfigured_rows('totals', 'the summaries', experiments) }}

union all

select {{ seqab.problem('unconfigured_metric',
    '{all_rows} summaries of experiment "{experiment_id}" are left out: metric "{metric_id}" is not in
    seqab_metrics. Add it there, or filter the rows.', 'experiment_id', 'metric_id', rows='all_rows') }}
from summaries
where
    metric_id is not null
    and not exists (
        select 1 from {{ metrics }} as metrics
        where metrics.metric_id = summaries.metric_id
    )

union all

select {{ seqab.problem('unused_option',
    'Metric "{metric_id}" has a cap, floor, denominator or cuped_days, which cannot apply to the summaries of
    experiment "{experiment_id}". Apply it where the summaries are made.', 'experiment_id', 'metric_id') }}
from {{ analyses }}
where route = 'summaries' and (coalesce(cap, floor, cuped_us) is not null or denominator_event_name is not null)

union all

select {{ seqab.problem('unused_option',
    'Metric "{metric_id}" has a filter, funnel, threshold, percentile or quantile, which cannot apply to the summaries
    of experiment "{experiment_id}". They are read as means. Apply it where the summaries are made.',
    'experiment_id', 'metric_id') }}
from {{ analyses }}
where
    route = 'summaries'
    and metric_id in (
        select metrics.metric_id from {{ metrics }} as metrics
        where
            coalesce(metrics.filter_text, metrics.after_metric) is not null
            or coalesce(metrics.event_cap, metrics.at_least, metrics.cap_percentile, metrics.quantile) is not null
    )

union all

select {{ seqab.problem('falling_units',
    'The summaries of experiment "{experiment_id}", metric "{metric_id}" lose units {count(*)} times, first at
    {substr(' ~ seqab.as_text('min(look_at)') ~ ', 1, 19)}. They must be cumulative, not daily.',
    'experiment_id', 'metric_id', rows='count(*)') }}
from looks
where has_fallen
group by experiment_id, metric_id

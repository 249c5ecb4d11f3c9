{{ config(materialized='ephemeral') }}

-- Methods that cannot be used on the metric or plan that they were given.
{% set requested = ref('seqab_int_requested_analyses') %}

with requested as (
    select * from {{ requested }}
)

{% set subject = 'Experiment "{experiment_id}", metric "{metric_id}": method "{method}"' %}

select {{ seqab.problem('binary_only_method',
    subject ~ ' needs a metric whose units are 0 or 1, such as a conversion, and this is not one. Use asympcs
    for it, in seqab_experiment_metrics.', 'experiment_id', 'metric_id', scope='analysis') }}
from requested
where method in {{ seqab.methods_that_are('binary') }} and not is_binary

union all

select {{ seqab.problem('binary_only_method',
    subject ~ ' counts successes, and cannot adjust them by cuped_days. Use asympcs, or a metric with no CUPED.',
    'experiment_id', 'metric_id', scope='analysis') }}
from requested
where method in {{ seqab.methods_that_are('binary') }} and is_binary and cuped_us is not null and route <> 'summaries'

union all

select {{ seqab.problem('no_planned_units',
    subject ~ ' needs planned_units. Set it in seqab_experiments, or use asympcs.',
    'experiment_id', 'metric_id', scope='analysis') }}
from requested
where method in {{ seqab.methods_that_are('planned') }} and planned_units is null

union all

select {{ seqab.problem('no_started_at',
    'Experiment "{experiment_id}", metric "{metric_id}" has planned_days, but the experiment has no started_at to count
    them from. Set started_at in seqab_experiments, or remove planned_days.',
    'experiment_id', 'metric_id', scope='analysis') }}
from requested
where method in {{ seqab.methods_that_are('follows_plan') }} and planned_days is not null and not has_start

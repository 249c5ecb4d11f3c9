{{ config(materialized='ephemeral') }}

-- Plans that are not used, or that the traffic does not keep to.
{% set analyses = ref('seqab_int_analyses') %}
{% set comparisons = ref('seqab_int_comparisons') %}

{% set follows_plan = 'method in ' ~ seqab.methods_that_are('follows_plan') %}

-- A plan's last stretch is its last week, or the second half of a plan under two weeks.
with looks as (
    select
        experiment_id,
        metric_id,
        arm,
        elapsed_days,
        {{ seqab.as_double('plain_units + plain_control_units') }} as pair_units,
        elapsed_days > planned_days - 7 and elapsed_days > planned_days / 2 as is_late
    from {{ comparisons }}
    where {{ follows_plan }} and segment = 'all' and elapsed_days > 0 and elapsed_days <= planned_days
),

stretches as (
    select
        experiment_id,
        count(case when is_late then 1 end) as late_looks,
        max(case when not is_late then pair_units end) as early_units,
        max(case when not is_late then elapsed_days end) as early_days,
        max(pair_units) - max(case when not is_late then pair_units end) as late_units,
        max(elapsed_days) - max(case when not is_late then elapsed_days end) as late_days
    from looks
    group by experiment_id, metric_id, arm
),

-- Daily looks keep their level in any surge. Less than a day would compare the busy hours with the whole day,
-- and few units say little of a rate.
surges as (
    select
        experiment_id,
        max(late_units / late_days / ({{ seqab.greatest('early_units', 1) }} / early_days)) as growth
    from stretches
    where late_looks > 1.5 * late_days and late_days >= 1 and late_units >= 100
    group by experiment_id
)

select {{ seqab.problem('late_surge',
    'Near the end of its plan, experiment "{experiment_id}" gets {' ~ seqab.rounded('growth') ~ '} times as many units
    a day as before. With several looks a day, that can take false positives over alpha. Decide on one look a day, or
    set look_every to day.', 'experiment_id') }}
from surges
where growth > 1.5

union all

select {{ seqab.problem('unused_option',
    'Experiment "{experiment_id}", metric "{metric_id}" has planned_days, which method "{method}" does not use. Use
    asympcs, or remove planned_days.', 'experiment_id', 'metric_id') }}
from {{ analyses }}
where planned_days is not null and not {{ follows_plan }}

union all

select {{ seqab.problem('planned_bandit',
    'Experiment "{experiment_id}" is adaptive, and has planned_days. A plan spends nearly all of alpha, and a bandit\'s
    thin arms can then take false positives over it. Remove planned_days.', 'experiment_id') }}
from {{ analyses }}
where planned_days is not null and {{ follows_plan }} and allocation = 'adaptive'
group by experiment_id

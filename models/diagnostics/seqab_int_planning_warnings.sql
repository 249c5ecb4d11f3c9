{{ config(materialized='ephemeral') }}

-- Bandits that will not be steered as their owner may expect.
{% set arms = ref('seqab_int_arms') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set bandits = ref('seqab_int_bandits') %}

with bandits as (
    select * from {{ bandits }}
)

select {{ seqab.problem('bandit_metric',
    'Adaptive experiment "{experiment_id}" has {primary_count} primary metrics, and its weights follow only
    "{metric_id}". Give the others another role.', 'experiment_id', 'metric_id') }}
from bandits
where primary_count > 1

union all

select {{ seqab.problem('bandit_metric',
    'Adaptive experiment "{experiment_id}" has no usable primary metric, so it gets no weights. Give one metric
    the role primary.', 'experiment_id') }}
from {{ analyses }}
where allocation = 'adaptive'
group by experiment_id
having not bool_or(role = 'primary')

union all

select {{ seqab.problem('min_weight_too_high',
    'Experiment "{bandits.experiment_id}" has {count(*)} arms, which cannot all get its min_weight, so the split
    stays even. Lower min_weight.', 'bandits.experiment_id') }}
from bandits
inner join {{ arms }} as arms on bandits.experiment_id = arms.experiment_id
where not arms.is_paused
group by bandits.experiment_id
having count(*) * max(bandits.min_weight) > 1 + 1e-9

{{ config(
    enabled=seqab.has_input('experiment_metrics') or seqab.segments() | length > 0 or seqab.has_supplied_moments(),
    materialized='ephemeral',
) }}

-- The significant findings of seqab_segment_differences and seqab_novelty on primary metrics, as sentences.
{% set results = ref('seqab_results') %}
{% set segment_differences = ref('seqab_segment_differences') %}
{% set novelty = ref('seqab_novelty') %}

{% set days = seqab.number_text('novelty_days') %}

with remarks as (
    select experiment_id, metric_id, arm, {{ seqab.sentence(
        'The lift on {metric_id} differs by {' ~ seqab.join_texts('segment', ' and by ') ~ '}.') }} as remark
    from {{ segment_differences }}
    where is_significant
    group by experiment_id, metric_id, arm
    union all
    select experiment_id, metric_id, arm, {{ seqab.sentence(
        'The lift on {metric_id} is {trend}: {' ~ seqab.signed('(100 * early_lift)') ~ '}% in the first {' ~ days ~ '}
        days of a unit, and {' ~ seqab.signed('(100 * late_lift)') ~ '}% in the next {' ~ days ~ '}.') }} as remark
    from {{ novelty }}
    where trend in ('fading', 'growing')
)

select remarks.experiment_id, remarks.arm, {{ seqab.join_texts('remarks.remark', ' ') }} as remark
from remarks
inner join {{ results }} as results on {{ seqab.same('remarks', 'results', 'experiment_id, metric_id, arm') }}
where results.segment = 'all' and results.role = 'primary'
group by remarks.experiment_id, remarks.arm

{% set decided = ref('seqab_int_decided') %}
{% set leads = ref('seqab_int_leads') %}

with decisions as (
    select decided.*, leads.best_arm, leads.runner_up, leads.shipping_arms, leads.is_clear
    from {{ decided }} as decided
    left join {{ leads }} as leads on decided.experiment_id = leads.experiment_id
)

select
    experiment_id,
    arm,
    control_arm,
    look_at,
    decision,
    {{ seqab.summary() }} as summary,
    coalesce(place = 1, false) as is_best
from decisions

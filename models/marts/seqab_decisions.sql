{% set decided = ref('seqab_int_decided') %}
{# The test of a lead is long, so it is left out unless some experiment needs it. #}
{% set leads = ref('seqab_int_leads') if seqab.has_row(decided, 'ship_rank = 2') %}

with decisions as (
    {% if leads %}
        select decided.*, leads.best_arm, leads.runner_up, leads.shipping_arms, leads.is_clear
        from {{ decided }} as decided
        left join {{ leads }} as leads on decided.experiment_id = leads.experiment_id
    {% else %}
        select *, {{ seqab.as_text('null') }} as best_arm, '' as runner_up, 0 as shipping_arms, false as is_clear
        from {{ decided }}
    {% endif %}
)

select
    experiment_id,
    arm,
    control_arm,
    look_at,
    decision,
    {{ seqab.summary() }} as summary,
    coalesce(ship_rank = 1, false) as is_best
from decisions

{% set decided = ref('seqab_int_decided') %}
{% set features = seqab.features(ref('seqab_int_features')) %}
{# The test of a lead is long, so it is left out unless some experiment needs it. #}
{% set leads = ref('seqab_int_leads') if seqab.has_row(decided, 'ship_rank = 2') %}
{% set has_segments = seqab.has_segments(ref('seqab_moments')) %}
{% set has_novelty = seqab.has_input('experiment_metrics') and features.has_novelty %}
{% set remarks = ref('seqab_int_remarks') if has_novelty or has_segments %}

with decisions as (
    select
        decided.*,
        {% if leads %}
            leads.best_arm, leads.runner_up, leads.shipping_arms, leads.is_clear,
        {% else %}
            {{ seqab.as_text('null') }} as best_arm, '' as runner_up, 0 as shipping_arms, false as is_clear,
        {% endif %}
        {{ 'remarks.remark' if remarks else seqab.as_text('null') }} as remark
    from {{ decided }} as decided
    {% if leads %}
        left join {{ leads }} as leads on decided.experiment_id = leads.experiment_id
    {% endif %}
    {% if remarks %}
        left join {{ remarks }} as remarks on {{ seqab.same('decided', 'remarks', 'experiment_id, arm') }}
    {% endif %}
)

select
    experiment_id,
    arm,
    control_arm,
    look_at,
    decision,
    {{ seqab.summary() }} as summary,
    coalesce(ship_rank = 1, false) as is_best,
    case
        when decision <> 'continue' then null
        when is_closed then 'open_windows'
        when quiet_since is not null then 'ended_at'
        else 'units'
    end as waiting_for
from decisions

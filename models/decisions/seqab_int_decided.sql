-- What to do about each treatment, and which is the best of those that can ship.
{% set experiments = ref('seqab_stg_experiments') %}
{% set arms = ref('seqab_int_arms') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set broken_splits = ref('seqab_int_broken_splits') %}
{% set outcomes = ref('seqab_int_outcomes') %}
{% set quiet_experiments = ref('seqab_int_quiet_experiments') %}
{% set health = ref('seqab_health') %}

with mismatches as (
    select experiment_id, min(srm_p_value) as srm_p_value
    from {{ health }}
    where
        has_srm
        and experiment_id in (
            select arms.experiment_id from {{ arms }} as arms
            where arms.has_weights
        )
    group by experiment_id
),

broken_splits as (
    select experiment_id, arm, {{ seqab.earliest("finding || '. ' || fix", 'split_check') }} as split_finding
    from {{ broken_splits }}
    where invalidates
    group by experiment_id, arm
),

endings as (
    select experiment_id, count(case when is_ended then 1 end) > 0 as is_ended
    from {{ analyses }}
    group by experiment_id
),

decided as (
    select
        outcomes.*,
        broken_splits.split_finding,
        case
            when mismatches.srm_p_value is not null or broken_splits.split_finding is not null then 'invalid'
            when outcomes.harm_finding is not null then 'roll_back'
            when outcomes.worse_finding is not null and outcomes.better_finding is null then 'roll_back'
            when outcomes.worse_finding is not null then 'review'
            when
                outcomes.better_finding is not null
                and coalesce(outcomes.unproven_finding, outcomes.missing_guardrail) is null
                then 'ship'
            when
                outcomes.primary_finding is not null
                and coalesce(outcomes.open_finding, outcomes.missing_primary) is null
                then 'stop_flat'
            when endings.is_ended then 'ended_inconclusive'
            else 'continue'
        end as decision
    from {{ outcomes }} as outcomes
    inner join endings on outcomes.experiment_id = endings.experiment_id
    left join mismatches on outcomes.experiment_id = mismatches.experiment_id
    left join broken_splits on {{ seqab.same('outcomes', 'broken_splits', 'experiment_id, arm') }}
)

select
    decided.*,
    quiet.quiet_since,
    coalesce(experiments.ended_us <= experiments.as_of_us, false) as is_closed,
    count(*) over (partition by decided.experiment_id) as treatment_count,
    case when decided.decision = 'ship' then row_number() over (
        partition by decided.experiment_id, decided.decision order by decided.gain desc nulls last, decided.arm asc
    ) end as ship_rank
from decided
inner join {{ experiments }} as experiments on decided.experiment_id = experiments.experiment_id
left join {{ quiet_experiments }} as quiet on decided.experiment_id = quiet.experiment_id

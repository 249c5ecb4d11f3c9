{{ config(materialized='ephemeral') }}

-- For each treatment: how its metrics came out, and the finding of each kind that is most worth quoting.
{% set experiment_metrics = ref('seqab_stg_experiment_metrics') if seqab.has_input('experiment_metrics') %}
{% set results = ref('seqab_results') %}
{% set findings = ref('seqab_int_findings') %}

{# Each kind's condition, and the order in which its findings are picked. #}
{% set kinds = {
    'better': ("role = 'primary' and verdict = 'better'", 'by_evidence'),
    'worse': ("role = 'primary' and verdict = 'worse'", 'by_evidence'),
    'harm': ("role = 'guardrail' and verdict = 'worse'", 'by_evidence'),
    'unproven': ("role = 'guardrail' and margin is not null and verdict not in ('safe', 'better')", 'by_evidence'),
    'open': ("role = 'primary' and verdict <> 'flat'", 'by_nearness'),
    'primary': ("role = 'primary'", 'by_evidence'),
} %}
{% set listed_id = seqab.sortable('listed.metric_id') %}
{% set has_plan = "role <> 'secondary' and plan_share is not null" %}

-- The findings are read only once. Spark would never finish planning a second copy of their long expressions.
with results as (
    select experiment_id, arm, metric_id from {{ results }}
    where segment = 'all'
),

treatments as (
    select distinct experiment_id, arm from results
),

-- A metric that the experiment lists but has no result for must not count as having passed.
missing as (
    select
        treatments.experiment_id,
        treatments.arm,
        min(case when coalesce(listed.role, 'guardrail') = 'guardrail' then {{ listed_id }} end)
            as missing_guardrail,
        min(case when listed.role = 'primary' then {{ listed_id }} end) as missing_primary
    from treatments
    inner join {{ experiment_metrics or seqab.no_config('experiment_metrics') }} as listed
        on treatments.experiment_id = listed.experiment_id
    left join results
        on {{ seqab.same('treatments', 'results', 'experiment_id, arm') }} and listed.metric_id = results.metric_id
    where results.metric_id is null
    group by treatments.experiment_id, treatments.arm
),

outcomes as (
    select
        experiment_id,
        arm,
        {% for kind, (condition, rank) in kinds.items() %}
            {{ seqab.earliest('finding', rank, where=condition) }} as {{ kind }}_finding,
        {% endfor %}
        {% for column in ['plan_share', 'planned_days'] %}
            {{ seqab.earliest(column, 'by_nearness', where=has_plan) }} as {{ column }},
        {% endfor %}
        {{ seqab.earliest('lapse', 'by_nearness', where='lapse is not null') }} as lapse,
        min(case when {{ kinds.better[0] }} then {{ seqab.sortable('metric_id') }} end) as first_better_id,
        min(control_arm) as control_arm,
        max(activated_share) as activated_share,
        max(look_at) as look_at
    from {{ findings }}
    group by experiment_id, arm
)

select outcomes.*, missing.missing_guardrail, missing.missing_primary
from outcomes
left join missing on {{ seqab.same('outcomes', 'missing', 'experiment_id, arm') }}

{{ config(materialized='ephemeral') }}

-- For each treatment: how its metrics came out, and the finding of each kind that is most worth quoting.
{% set experiment_metrics = ref('seqab_stg_experiment_metrics') %}
{% set results = ref('seqab_results') %}

{% set kinds = {
    'better': "role = 'primary' and verdict = 'better'",
    'worse': "role = 'primary' and verdict = 'worse'",
    'harm': "role = 'guardrail' and verdict = 'worse'",
    'unproven': "role = 'guardrail' and margin is not null and verdict not in ('safe', 'better')",
    'open': "role = 'primary' and verdict <> 'flat'",
    'primary': "role = 'primary'",
} %}

with findings as (
    select
        *,
        {{ seqab.finding() }} as finding,
        row_number() over (
            partition by experiment_id, arm order by q_value nulls last, metric_id
        ) as prominence
    from {{ results }}
    where segment = 'all'
),

treatments as (
    select distinct experiment_id, arm from findings
),

-- A metric that the experiment lists but has no result for must not count as having passed.
missing as (
    select
        treatments.experiment_id,
        treatments.arm,
        min(listed.metric_id) filter (where coalesce(listed.role, 'guardrail') = 'guardrail') as missing_guardrail,
        min(listed.metric_id) filter (where listed.role = 'primary') as missing_primary
    from treatments
    inner join {{ experiment_metrics }} as listed on treatments.experiment_id = listed.experiment_id
    left join findings
        on {{ seqab.same('treatments', 'findings', 'experiment_id, arm') }} and listed.metric_id = findings.metric_id
    where findings.metric_id is null
    group by treatments.experiment_id, treatments.arm
),

outcomes as (
    select
        experiment_id,
        arm,
        {% for kind, condition in kinds.items() %}
            {{ seqab.earliest('finding', 'prominence', where=condition) }} as {{ kind }}_finding,
        {% endfor %}
        min(control_arm) as control_arm,
        max(look_at) as look_at
    from findings
    group by experiment_id, arm
)

select outcomes.*, missing.missing_guardrail, missing.missing_primary
from outcomes
left join missing on {{ seqab.same('outcomes', 'missing', 'experiment_id, arm') }}

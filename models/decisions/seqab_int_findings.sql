{{ config(materialized='ephemeral') }}

-- Each overall result in words, and the orders in which a decision picks the one to quote.
{% set comparisons = ref('seqab_int_comparisons') %}
{% set history = ref('seqab_history') %}
{% set results = ref('seqab_results') %}

{% set by_name = seqab.sortable('metric_id') %}

with results as (
    select
        results.*,
        comparisons.planned_days,
        comparisons.lacks_units,
        case when not results.is_significant then first_looks.verdict end as lapsed_verdict,
        -- 1 where the interval just leaves out 0, or just fits within the mde.
        {{ seqab.greatest(
            '2 * abs(results.effect) / nullif(results.effect_upper - results.effect_lower, 0)',
            'results.mde / nullif(%s, 0)' % seqab.greatest('abs(results.lift_lower)', 'abs(results.lift_upper)'),
        ) }} as nearness
    from {{ results }} as results
    inner join {{ comparisons }} as comparisons
        on {{ seqab.same('results', 'comparisons', seqab.key_columns() ~ ', look_at') }}
    left join {{ history }} as first_looks
        on
            {{ seqab.same('results', 'first_looks', seqab.key_columns()) }}
            and results.first_significant_at = first_looks.look_at
    where results.segment = 'all'
)

select
    *,
    {{ seqab.finding() }} as finding,
    {{ seqab.lapse() }} as lapse,
    row_number() over (partition by experiment_id, arm order by q_value nulls last, {{ by_name }}) as by_evidence,
    row_number() over (
        partition by experiment_id, arm
        order by
            role <> 'primary' or verdict = 'flat',
            -- Rounded, so that all engines break a tie alike.
            round(1e9 * case when nearness > 9 then 9 else nearness end) desc nulls last,
            q_value asc nulls last,
            {{ by_name }} asc
    ) as by_nearness
from results

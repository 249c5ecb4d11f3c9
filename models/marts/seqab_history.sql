{% set inference = ref('seqab_int_sql_inference') if seqab.infers_in_sql() else ref('seqab_int_inference') %}
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set broken_splits = ref('seqab_int_broken_splits') %}
{% set comparisons = ref('seqab_int_comparisons') %}

{% set follows_plan = 'comparisons.method in ' ~ seqab.methods_that_are('follows_plan') %}

select
    {{ seqab.key_columns('comparisons') }},
    comparisons.look_at,
    comparisons.is_partial,
    comparisons.control_arm,
    comparisons.method,
    comparisons.role,
    comparisons.alpha,
    comparisons.higher_is_better,
    comparisons.mde,
    comparisons.margin,
    comparisons.plain_control_units as control_units,
    comparisons.plain_units as units,
    comparisons.control_mean,
    comparisons.mean,
    inference.effect,
    inference.effect_lower,
    inference.effect_upper,
    inference.effect_lower_adjusted,
    inference.effect_upper_adjusted,
    inference.lift,
    inference.lift_lower,
    inference.lift_upper,
    inference.statistic,
    inference.p_value,
    inference.p_value_min,
    1 - inference.p_value as confidence,
    inference.q_value,
    inference.direction <> 0 as is_significant,
    {{ seqab.verdict(features) }} as verdict,
    {{ seqab.reason() }} as reason,
    case when {{ follows_plan }} then comparisons.plan_share end as plan_share,
    case when {{ follows_plan }} then comparisons.plan_ends_at end as plan_ends_at,
    comparisons.quantile,
    comparisons.after_metric,
    comparisons.is_binary,
    coalesce(comparisons.covariate_variance + comparisons.control_covariate_variance > 0, false) as is_adjusted,
    invalid.arm is null as is_trusted,
    comparisons.strata,
    comparisons.activated_share
from {{ comparisons }} as comparisons
inner join {{ inference }} as inference
    on {{ seqab.same('comparisons', 'inference', seqab.key_columns() ~ ', look_at') }}
left join (
    select distinct experiment_id, arm from {{ broken_splits }}
    where invalidates
) as invalid on {{ seqab.same('comparisons', 'invalid', 'experiment_id, arm') }}

{% set moments = ref('seqab_moments') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set arms = ref('seqab_int_arms') %}

{% set sequence = [
    '(case when moments.units >= tuning.min_units and %s >= coalesce(%s, 0) and not %s then moments.units end)' % (
        seqab.quantile_units('moments'), seqab.needed_quantile_units('tuning.quantile'),
        seqab.is_thin_ratio('moments', 'tuning'),
    ),
    'moments.mean', 'moments.variance', 'tuning.alpha', 'tuning.tuned_rho_squared',
] %}

select
    {{ seqab.key_columns('moments') }},
    moments.look_at,
    moments.is_partial,
    moments.arm = tuning.control_arm as is_control,
    moments.units,
    moments.mean,
    {{ seqab.mean_bound('lower', *sequence) }} as mean_lower,
    {{ seqab.mean_bound('upper', *sequence) }} as mean_upper
from {{ moments }} as moments
inner join {{ seqab.tuning(analyses, arms) }} as tuning
    on {{ seqab.same('moments', 'tuning', 'experiment_id, metric_id, arm') }}

with sequences as (
    select
        moments.*,
        moments.arm = tuning.control_arm as is_control,
        seqab_mean_sequence(
            case when moments.units >= tuning.min_units then moments.units end,
            moments.mean, moments.variance, tuning.alpha, tuning.tuned_rho_squared
        ) as bounds
    from {{ ref('seqab_moments') }} as moments
    inner join {{ ref('seqab_int_tuning') }} as tuning
        on {{ seqab.same('moments', 'tuning', 'experiment_id, metric_id, arm') }}
)

select
    {{ seqab.key_columns() }},
    look_at,
    is_partial,
    is_control,
    units,
    mean,
    struct_extract(bounds, 'lower') as mean_lower,
    struct_extract(bounds, 'upper') as mean_upper
from sequences

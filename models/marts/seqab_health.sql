with multi_arm as (
    select experiment_id, period, sum(multi_arm_units) as units
    from {{ ref('seqab_int_enrollment') }}
    where wait_us = 0
    group by experiment_id, period
),

multi_arm_so_far as (
    select
        looks.experiment_id,
        looks.look_us,
        sum(coalesce(multi_arm.units, 0)) over (
            partition by looks.experiment_id order by looks.period rows unbounded preceding
        ) as multi_arm_units
    from {{ ref('seqab_int_looks') }} as looks
    left join multi_arm on {{ seqab.same('looks', 'multi_arm', 'experiment_id, period') }}
),

-- The join is full because summaries have no multi-arm count, and a wholly broken split has no arm.
looks as (
    select
        coalesce(tests.experiment_id, counts.experiment_id) as experiment_id,
        coalesce(tests.look_us, counts.look_us) as look_us,
        coalesce(tests.units, 0) as units,
        counts.multi_arm_units,
        tests.p_value
    from {{ ref('seqab_int_split_tests') }} as tests
    full outer join multi_arm_so_far as counts on {{ seqab.same('tests', 'counts', 'experiment_id, look_us') }}
),

running as (
    select
        looks.*,
        min(case when experiments.allocation = 'fixed' then looks.p_value end) over (
            partition by looks.experiment_id order by looks.look_us rows unbounded preceding
        ) as srm_p_value
    from looks
    inner join {{ ref('seqab_stg_experiments') }} as experiments on looks.experiment_id = experiments.experiment_id
)

select
    experiment_id,
    {{ seqab.to_timestamp('look_us') }} as look_at,
    cast(units as bigint) as units,
    cast(multi_arm_units as bigint) as multi_arm_units,
    srm_p_value,
    coalesce(srm_p_value < 0.001, false) as has_srm
from running

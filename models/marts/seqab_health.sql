with running as (
    select
        tests.*,
        min(case when experiments.allocation = 'fixed' then tests.p_value end) over (
            partition by tests.experiment_id order by tests.look_at rows unbounded preceding
        ) as srm_p_value
    from {{ ref('seqab_int_split_tests') }} as tests
    inner join {{ ref('seqab_stg_experiments') }} as experiments on tests.experiment_id = experiments.experiment_id
)

select
    experiment_id,
    look_at,
    cast(units as bigint) as units,
    multi_arm_units,
    srm_p_value,
    coalesce(srm_p_value < 0.001, false) as has_srm
from running

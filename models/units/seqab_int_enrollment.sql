-- How many units start to count in each period: at exposure (wait_us 0), and as each window closes.
with waits as (
    select experiment_id, wait_us from {{ ref('seqab_int_assignments') }}
    union
    select experiment_id, 0 as wait_us from {{ ref('seqab_int_assignments') }}
),

entries as (
    select
        {{ seqab.cell_columns('units') }},
        units.is_multi_arm,
        units.exposed_us,
        waits.wait_us,
        {{ seqab.period_of('units.exposed_us + waits.wait_us', 'experiments.period_us') }} as period
    from ({{ seqab.all_units() }}) as units
    inner join waits on units.experiment_id = waits.experiment_id
    inner join {{ ref('seqab_stg_experiments') }} as experiments
        on waits.experiment_id = experiments.experiment_id
    where units.exposed_us + waits.wait_us < experiments.as_of_us
)

select
    {{ seqab.cell_columns() }},
    wait_us,
    period,
    count(*) filter (where not is_multi_arm) as units,
    count(*) filter (where is_multi_arm) as multi_arm_units,
    min(exposed_us) as first_exposed_us,
    max(exposed_us) as last_exposed_us
from entries
group by {{ seqab.cell_columns() }}, wait_us, period

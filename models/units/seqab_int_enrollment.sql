-- How many units start to count in each period: at exposure (wait_us 0), and as each window closes.
{% set experiments = ref('seqab_stg_experiments') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set units = ref('seqab_int_units') %}
{% set builds = ref('seqab_int_builds') if seqab.keeps_state() %}

with waits as (
    select experiment_id, wait_us from {{ requested }}
    union
    select experiment_id, 0 as wait_us from {{ requested }}
),

entries as (
    select
        {{ seqab.group_columns('units') }},
        units.is_multi_arm,
        units.exposed_us,
        waits.wait_us,
        {{ seqab.period_of('units.exposed_us + waits.wait_us', 'experiments.period_us') }} as period
    from {{ seqab.with_stored_units(units, builds) }} as units
    inner join waits on units.experiment_id = waits.experiment_id
    inner join {{ experiments }} as experiments
        on waits.experiment_id = experiments.experiment_id
    where units.exposed_us + waits.wait_us < experiments.as_of_us
)

select
    {{ seqab.group_columns() }},
    wait_us,
    period,
    count(*) filter (where not is_multi_arm) as units,
    count(*) filter (where is_multi_arm) as multi_arm_units,
    min(exposed_us) as first_exposed_us,
    max(exposed_us) as last_exposed_us
from entries
group by {{ seqab.group_columns() }}, wait_us, period

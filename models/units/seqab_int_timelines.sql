-- The first and last look of each experiment that has exposures.
{% set experiments = ref('seqab_stg_experiments') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set enrollment = ref('seqab_int_enrollment') %}
{% set row_counts = ref('seqab_int_row_counts') %}

with latest_row as (
    select max(latest_us) as latest_us
    from {{ row_counts }}
    where status in {{ seqab.timed_statuses() }}
),

exposed as (
    select experiment_id, min(first_exposed_us) as first_exposed_us, max(last_exposed_us) as last_exposed_us
    from {{ enrollment }}
    group by experiment_id
),

waits as (
    select experiment_id, max(wait_us) as wait_us
    from {{ requested }}
    group by experiment_id
),

spans as (
    select
        experiments.experiment_id,
        experiments.period_us,
        experiments.as_of_us,
        exposed.first_exposed_us,
        -- The last instant that can change an ended experiment's results.
        case
            when experiments.ended_us is not null
                then greatest(experiments.ended_us - 1, exposed.last_exposed_us + waits.wait_us)
        end as final_us,
        greatest(latest_row.latest_us, exposed.last_exposed_us) as latest_us
    from exposed
    inner join waits on exposed.experiment_id = waits.experiment_id
    inner join {{ experiments }} as experiments
        on exposed.experiment_id = experiments.experiment_id
    cross join latest_row
)

select
    experiment_id,
    period_us,
    as_of_us,
    first_exposed_us,
    final_us,
    {{ seqab.period_of('first_exposed_us', 'period_us') }} as first_period,
    {{ seqab.period_of('least(latest_us, final_us)', 'period_us') }} as last_period
from spans

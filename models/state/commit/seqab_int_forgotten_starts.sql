{{ config(enabled=seqab.keeps_state()) }}

-- Experiments that need to know who was exposed before their start, where those rows were purged before they were
-- stored.
{% set earlier = ref('seqab_int_stored_earlier') %}
{% set ranges = ref('seqab_int_ranges') %}
{% set row_counts = ref('seqab_int_row_counts') %}

with known as (
    select experiment_id, min(exposed_us) as first_us from {{ earlier }}
    group by experiment_id
),

forgotten as (
    select starts.experiment_id
    from (
        select distinct experiment_id, started_us from {{ ranges }}
        where uses_earlier
    ) as starts
    inner join {{ row_counts }} as counts on starts.experiment_id = counts.name
    left join known on starts.experiment_id = known.experiment_id
    where counts.input = 'exposures' and counts.status = 'usable'
    group by starts.experiment_id
    having {{ seqab.has_many_earlier('counts.latest_us < coalesce(known.first_us, starts.started_us)') }}
)

select {{ seqab.problem('raw_rows_gone',
    'The exposures of experiment "{experiment_id}" from before its started_at are no longer all there, so CUPED and
    earlier_units take some of those units for new ones. Restore the rows and run with --full-refresh, or use neither.',
    'experiment_id') }}
from forgotten

{{ config(materialized='ephemeral') }}

-- Events that are perhaps not all there.
{% set moments = ref('seqab_moments') %}
{% set gaps = ref('seqab_int_gaps') %}

select distinct {{ seqab.problem(none,
    'Experiment "{experiment_id}", metric "{reader_id}" has no {label} {days}, the {which} days on which they could count.
    Other weeks suggest about {expected_rows}, so its results may be too low. {fix}',
    'experiment_id', 'reader_id', rows='expected_rows') }}
from (
    select
        *,
        {{ seqab.days_text('first_day', 'last_day') }} as days,
        case when is_at_end then 'events_stop_early' else 'events_start_late' end as error_code,
        case when is_at_end then 'last' else 'first' end as which,
        case
            when is_at_end then 'Check that their feed still runs, or set ended_at to where they stop.'
            else 'If they were purged or not logged yet, restore them, or set started_at to where they start.'
        end as fix
    from {{ gaps }} as gaps
    where exists (
        select 1 from {{ moments }} as moments
        where {{ seqab.same('gaps', 'moments', 'experiment_id, metric_id') }}
    )
) as gaps

{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The counts of raw rows on settled days. Those that are `is_kept` stand for rows that a new count might not find.
{% set events = ref('seqab_stg_events') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set baselines = ref('seqab_int_baselines') %}

select
    stored.*,
    baselines.day is not null and (stored.input = 'events' or configured.experiment_id is not null) as is_kept
from {{ seqab.stored_row_counts(events) }} as stored
left join {{ baselines }} as baselines
    on
        {{ seqab.same('stored', 'baselines', 'input, day') }}
        and stored.name = baselines.staged_name and not baselines.is_fresh
left join (select distinct experiment_id from {{ requested }}) as configured on stored.name = configured.experiment_id
where stored.latest_us < {{ seqab.as_of_us() }}

{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The last stored counts and totals of each unit that has new periods, as one more period before them all.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set builds = ref('seqab_int_builds') %}
{% set streams = ref('seqab_int_streams') %}
{% set unit_periods = ref('seqab_int_unit_periods') %}

{% set unit, keys = seqab.state_unit_column(unit_periods, 'unit_key'), seqab.step_keys(features) %}

with active as (
    select periods.*, streams.build_id
    from (select distinct {{ keys }}, group_key from {{ unit_periods }}) as periods
    inner join {{ seqab.stream_builds(streams, builds) }} as streams on periods.stream_key = streams.stream_key
    where streams.first_period > 0
)

select
    active.{{ keys | replace(', ', ', active.') }},
    active.group_key,
    {% for part in features.parts %}
        max(stored.{{ part }}_count) as {{ part }}_count,
    {% endfor %}
    {% for total in features.totals %}
        {{ seqab.value_at_max('stored.' ~ total.part ~ '_total', 'stored.events_so_far') }} as {{ total.column }},
    {% endfor %}
    -1 as period
from {{ seqab.stored_steps(unit, features.parts) }} as stored
inner join active on stored.build_id = active.build_id and stored.{{ unit }} = active.unit_key
group by active.{{ keys | replace(', ', ', active.') }}, active.group_key

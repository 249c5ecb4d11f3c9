-- All the moves of each result key: those that events cause, and those of units that enter.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set entries = ref('seqab_int_entries') %}
{% set moves = ref('seqab_int_all_moves') %}
{% set result_keys = ref('seqab_int_result_keys') %}

{% set sums = seqab.part_moment_columns(features.parts) + seqab.part_unit_columns(features.parts)
    + seqab.event_sums() %}
{% set columns = 'stratum, size_class, look_number, ' ~ sums | join(', ') ~ ', units' %}

with of_events as (
    select result_keys.result_key, result_keys.is_per_event, moves.*
    from {{ moves }} as moves
    inner join {{ result_keys }} as result_keys on {{ seqab.same('moves', 'result_keys', seqab.key_columns()) }}
),

-- Every unit enters with the value of no events, and gives it up when it first takes on another.
initial as (
    select result_keys.result_key, entries.stratum, entries.look_number, entries.entered_units as units
    from {{ result_keys }} as result_keys
    inner join {{ entries }} as entries
        on {{ seqab.same('result_keys', 'entries', 'experiment_id, segment, segment_value, arm, wait_us') }}
    union all
    select result_key, stratum, look_number, -sum(units) as units from of_events
    where not is_per_event
    group by result_key, stratum, look_number
)

select result_key, {{ columns }} from of_events
union all
select
    initial.result_key,
    initial.stratum,
    -- Under per_event, a unit has no value to be in a class with.
    case when not result_keys.is_per_event then result_keys.size_class end as size_class,
    initial.look_number,
    {% for column in sums %}
        {{ column | replace('mean_', 'result_keys.unit_') if column.startswith('mean_') else 0 }} as {{ column }},
    {% endfor %}
    cast(initial.units as bigint) as units
from initial
inner join {{ result_keys }} as result_keys on initial.result_key = result_keys.result_key

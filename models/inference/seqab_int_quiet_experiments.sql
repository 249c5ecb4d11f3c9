{{ config(materialized='ephemeral') }}

-- Experiments that have had no new unit for a week.
{% set health = ref('seqab_health') %}

with looks as (
    select
        experiment_id,
        look_at,
        units - coalesce(lag(units) over (partition by experiment_id order by look_at), 0) as new_units
    from {{ health }}
)

select experiment_id, max(look_at) as quiet_since
from looks
where new_units > 0
group by experiment_id
having {{ seqab.epoch_us('max(look_at)', 'timestamp') }} <= {{ seqab.as_of_us() - 7 * seqab.day_us() }}

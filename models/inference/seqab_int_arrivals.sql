{{ config(materialized='ephemeral') }}

-- The looks at which a treatment or its control gained units, numbered from 1.
{% set split_counts = ref('seqab_int_split_counts') %}

with changes as (
    select
        *,
        units - coalesce(lag(units) over looks, 0) as new_units,
        control_units - coalesce(lag(control_units) over looks, 0) as new_control_units
    from {{ split_counts }}
    where segment = 'all'
    window looks as (partition by experiment_id, arm order by look_at)
),

checked as (
    select *, min(least(new_units, new_control_units)) over (partition by experiment_id, arm) < 0 as has_fallen
    from changes
)

select
    experiment_id,
    arm,
    look_at,
    units,
    control_units,
    treatment_count,
    row_number() over (partition by experiment_id, arm order by look_at) as place
from checked
-- Summaries whose counts fall do not say who arrived when.
where new_units + new_control_units > 0 and not has_fallen

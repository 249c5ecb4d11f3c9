{{ config(materialized='ephemeral') }}

-- The looks at which a treatment or its control gained units of a phase, numbered from 1.
{% set split_counts = ref('seqab_int_split_counts') %}

{% set in_order = 'partition by experiment_id, arm, phase order by look_at' %}

with changes as (
    select
        *,
        units - coalesce(lag(units) over ({{ in_order }}), 0) as new_units,
        control_units - coalesce(lag(control_units) over ({{ in_order }}), 0) as new_control_units
    from {{ split_counts }}
    where segment = 'all' and not may_drift
),

checked as (
    select
        *,
        count(case when new_units < 0 or new_control_units < 0 then 1 end) over (partition by experiment_id, arm)
            as falls
    from changes
)

select
    experiment_id,
    arm,
    phase,
    look_at,
    units,
    control_units,
    treatment_count,
    phase_count,
    row_number() over ({{ in_order }}) as arrival
from checked
-- Summaries whose counts fall do not say who arrived when.
where new_units + new_control_units > 0 and falls = 0

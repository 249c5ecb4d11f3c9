{{ config(materialized='ephemeral') }}

-- The share of units that a treatment and its control have each lost to another arm, by the arm that they saw first.
-- Leaving those units out is fair only if both lose alike.
{% set split_counts = ref('seqab_int_split_counts') %}

with counts as (
    select *, row_number() over (partition by experiment_id, arm order by look_at desc) as age
    from {{ split_counts }}
    where segment = 'all'
)

select
    experiment_id,
    arm,
    look_at,
    crossed_units + control_crossed_units as crossed_units,
    crossed_units / nullif(units + crossed_units, 0) as lost_share,
    control_crossed_units / nullif(control_units + control_crossed_units, 0) as control_lost_share,
    {{ seqab.split_log_evidence('units', 'control_units', 'crossed_units', 'control_crossed_units') }}
    - ln({{ seqab.as_double('treatment_count') }}) as log_evidence
from counts
where age = 1

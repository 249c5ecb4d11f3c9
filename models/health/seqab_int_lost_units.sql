{{ config(materialized='ephemeral') }}

-- The share of a phase's units that a treatment and its control have each lost, to another arm or to seqab_exclusions,
-- by the arm that they saw first. Leaving those units out is fair only if both lose alike.
{% set split_counts = ref('seqab_int_split_counts') %}

with counts as (
    select *, row_number() over (partition by experiment_id, arm, phase order by look_at desc) as age
    from {{ split_counts }}
    where segment = 'all'
),

losses as (
    select *, 'crossover' as split_check, crossed_units as lost, control_crossed_units as control_lost from counts
    where age = 1
    union all
    select *, 'exclusion' as split_check, excluded_units as lost, control_excluded_units as control_lost from counts
    where age = 1
)

select
    experiment_id,
    arm,
    phase,
    phase_count,
    look_at,
    split_check,
    lost + control_lost as lost_units,
    lost / nullif(units + lost, 0) as lost_share,
    control_lost / nullif(control_units + control_lost, 0) as control_lost_share,
    {{ seqab.split_log_evidence('units', 'control_units', 'lost', 'control_lost') }}
    - ln(phase_count * treatment_count) as log_evidence
from losses

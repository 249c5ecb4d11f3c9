{{ config(materialized='ephemeral') }}

-- Each segment value's split against that of the segment's other values, for each treatment, phase and look.
{% set split_counts = ref('seqab_int_split_counts') %}

with counts as (
    select
        *,
        (sum(units) over (partition by experiment_id, arm, phase, segment, look_at)) - units as other_units,
        (sum(control_units) over (partition by experiment_id, arm, phase, segment, look_at)) - control_units
            as other_control_units
    from {{ split_counts }}
    where segment <> 'all'
)

select
    *,
    -- The level is shared among all of the experiment's treatments, segment values and phases.
    {{ seqab.split_log_evidence('units', 'control_units', 'other_units', 'other_control_units') }}
    - ln(phase_count * count(*) over (partition by experiment_id, phase, look_at)) as log_evidence
from counts

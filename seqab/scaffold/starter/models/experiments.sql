-- To add an experiment, add a row. control_arm is spelt as in the exposures.
-- planned_days is how long you mean to run it. Choose it before the start, and do not change it.
-- Optional columns include ended_at, alpha and look_every.
with experiments (experiment_id, control_arm, planned_days) as (
    values
    ('landing_page', 'control', 14)
),

starts as (
    {{ seqab.first_exposure_days(ref('exposures')) }}
)

-- An experiment starts on the day of its first exposure, or today if it has none yet.
select experiments.*, coalesce(starts.started_at, current_date) as started_at
from experiments
left join starts on experiments.experiment_id::text = starts.experiment_id

-- To add an experiment, add a row. control_arm is spelt as in the exposures.
-- Optional columns include started_at, ended_at, alpha, planned_units and look_every.
select *
from (
    values
    ('landing_page', 'control')
) as experiments (experiment_id, control_arm)

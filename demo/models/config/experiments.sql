-- To add an experiment, add a row. planned_days is how long it is meant to run, as chosen before its start.
select *
from (
    values
    ('one_page_checkout', 'control', '2026-03-02', 28),
    ('signup_popup', 'control', '2026-03-02', 28),
    ('aa_test', 'a', '2026-03-02', 42),
    ('video_banner', 'control', '2026-03-02', 28),
    ('free_shipping', 'control', '2026-03-02', 35)
) as experiments (experiment_id, control_arm, started_at, planned_days)

-- To add an experiment, add a row.
select *
from (
    values
    ('one_page_checkout', 'control'),
    ('signup_popup', 'control'),
    ('aa_test', 'a'),
    ('video_banner', 'control'),
    ('free_shipping', 'control')
) as experiments (experiment_id, control_arm)

-- The planned split. With it, broken assignment makes a decision invalid instead of only warning.
select *
from (
    values
    ('one_page_checkout', 'control', 50),
    ('one_page_checkout', 'one_page', 50),
    ('video_banner', 'control', 50),
    ('video_banner', 'video', 50),
    ('free_shipping', 'control', 34),
    ('free_shipping', 'over_50', 33),
    ('free_shipping', 'always', 33)
) as arms (experiment_id, arm, weight)

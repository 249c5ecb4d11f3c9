-- What the shop really does in each arm, as multiples of normal. seqab never reads this.
select *
from (
    values
    ('one_page_checkout', 'control', 0.00, 0.50, 1.00, 1.00, 1.00),
    ('one_page_checkout', 'one_page', 0.50, 1.00, 1.20, 1.00, 0.90),
    ('signup_popup', 'control', 0.00, 0.50, 1.00, 1.00, 1.00),
    ('signup_popup', 'popup', 0.50, 1.00, 0.80, 0.85, 1.00),
    ('aa_test', 'a', 0.00, 0.50, 1.00, 1.00, 1.00),
    ('aa_test', 'also_a', 0.50, 1.00, 1.00, 1.00, 1.00),
    -- Broken assignment: a slow page loses a tenth of its shoppers before they are logged.
    ('video_banner', 'control', 0.00, 0.50, 1.00, 1.00, 1.00),
    ('video_banner', 'video', 0.50, 0.95, 1.00, 1.00, 1.50),
    ('free_shipping', 'control', 0.00, 0.34, 1.00, 1.00, 1.00),
    ('free_shipping', 'over_50', 0.34, 0.67, 1.02, 1.00, 1.00),
    ('free_shipping', 'always', 0.67, 1.00, 1.25, 1.00, 1.00)
) as effects (experiment_id, arm, share_from, share_until, buying, visiting, loading)

-- The planned split. With it, broken assignment makes a decision invalid instead of only warning.
-- Rows with a starts_at are a new phase of a ramp, and arms are compared within each phase.
select *
from (
    values
    ('one_page_checkout', 'control', 50, null),
    ('one_page_checkout', 'one_page', 50, null),
    ('video_banner', 'control', 50, null),
    ('video_banner', 'video', 50, null),
    ('free_shipping', 'control', 34, null),
    ('free_shipping', 'over_50', 33, null),
    ('free_shipping', 'always', 33, null),
    ('wallet_payment', 'control', 90, null),
    ('wallet_payment', 'wallet', 10, null),
    ('wallet_payment', 'control', 50, '2026-03-16'),
    ('wallet_payment', 'wallet', 50, '2026-03-16'),
    ('welcome_page', 'control', 50, null),
    ('welcome_page', 'welcome', 50, null)
) as arms (experiment_id, arm, weight, starts_at)

select *
from (
    values
    ('conversion', 'order', 'conversion', null, null, null, null, null),
    ('revenue', 'order', 'sum', null, null, null, null, 400),
    ('revenue_per_order', 'order', 'sum', null, null, 'order', null, null),
    ('day_7_retention', 'visit', 'conversion', 168, 24, null, null, null),
    ('visits', 'visit', 'count', null, null, null, 7, null)
) as metrics (
    metric_id, event_name, aggregation, delay_hours, window_hours, denominator_event_name, cuped_days, cap
)

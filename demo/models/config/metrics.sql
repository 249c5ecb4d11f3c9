select *
from (
    values
    ('conversion', 'order', 'conversion'),
    ('revenue', 'order', 'sum'),
    ('visits', 'visit', 'count')
) as metrics (metric_id, event_name, aggregation)

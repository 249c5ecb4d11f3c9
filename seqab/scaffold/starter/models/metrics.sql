-- Every experiment measures every metric here. A unit's value is its
--   conversion: 1 if it has the event at all,  count: how many,
--   sum: the total of event_value,  max: the largest event_value.
-- Optional columns include window_hours, cap, cuped_days and higher_is_better.
select *
from (
    values
    ('conversion', 'order', 'conversion'),
    ('revenue', 'order', 'sum')
) as metrics (metric_id, event_name, aggregation)

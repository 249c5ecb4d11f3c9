-- Shoppers log in on their first visit. This is all that ties a device to its orders.
select anonymous_id, user_id, min(started_at) as logged_in_at
from {{ ref('visits') }}
group by anonymous_id, user_id

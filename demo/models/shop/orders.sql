-- Some visits end in an order. A few of those are cancelled, and a very few are huge.
select
    user_id as customer_id,
    started_at as ordered_at,
    case when {{ draw('status', 'user_id', 'day_number') }} < 0.04 then 'cancelled' else 'paid' end as status,
    floor(1500 * power(10, {{ draw('basket', 'user_id', 'day_number') }})) / 1e2
    * case when {{ draw('bulk', 'user_id', 'day_number') }} < 0.002 then 50 else 1 end as amount
from {{ ref('visits') }}
where will_order

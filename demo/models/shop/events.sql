-- A shopper may visit on each day from a week before arriving to nine days after, and may then buy.
with days as (
    select {{ seqab.integers(-7, 9) }} as day_number
),

visits as (
    select
        shoppers.user_id,
        days.day_number,
        shoppers.arrival_day + days.day_number + 0.01 as visit_day,
        case when days.day_number < 0 then 1 else shoppers.buying end as buying
    from {{ ref('shoppers') }} as shoppers
    cross join days
    where
        {{ draw('visit', 'shoppers.user_id', 'days.day_number') }}
        < (0.05 + 0.8 * shoppers.keenness) * case when days.day_number < 0 then 1 else shoppers.visiting end
)

select
    user_id as unit_id,
    'visit' as event_name,
    {{ shop_time('visit_day') }} as event_at,
    {{ seqab.as_double('null') }} as event_value
from visits

union all

select
    user_id as unit_id,
    'order' as event_name,
    {{ shop_time('visit_day') }} as event_at,
    floor(1500 * power(10, {{ draw('basket', 'user_id', 'day_number') }})) / 1e2 as event_value
from visits
where {{ draw('order', 'user_id', 'day_number') }} < 0.08 * buying

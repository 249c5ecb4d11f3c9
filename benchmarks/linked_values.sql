-- unit_values.sql for events that carry only a device. Each counts for the user of its device's latest login, or of the
-- first one in the hour after it.
with units as (
    select experiment_id, unit_id, min(arm) as arm, min(exposed_at) as exposed_at
    from exposures
    where exposed_at < timestamp '{as_of}'
    group by experiment_id, unit_id
    having min(arm) = max(arm)
),

spans as (
    select
        device_id,
        user_id,
        case when row_number() over in_order = 1 then linked_at - interval 1 hour else linked_at end as from_at,
        lead(linked_at, 1, timestamp '{as_of}') over in_order as until_at
    from logins
    where linked_at < timestamp '{as_of}'
    window in_order as (partition by device_id order by linked_at, user_id desc)
),

-- A login meets its unit first, so that the events go through one join. That is faster than an asof join.
owners as (
    select experiment_id, unit_id, device_id, greatest(from_at, exposed_at) as from_at, until_at
    from units
    inner join spans on units.unit_id = spans.user_id
),

totals as (
    select
        experiment_id,
        unit_id,
        sum(event_value) filter (where event_name = 'purchase') as revenue,
        count(*) filter (where event_name = 'purchase') as purchases,
        count(*) filter (where event_name = 'view') as views,
        count(*) filter (where event_name = 'click') as clicks,
        count(*) filter (where event_name = 'search') as searches
    from device_events as events
    inner join owners on events.device_id = owners.device_id and from_at <= event_at and event_at < until_at
    group by experiment_id, unit_id
)

select
    experiment_id,
    arm,
    coalesce(revenue, 0) as revenue,
    least(coalesce(purchases, 0), 1) as conversion,
    coalesce(views, 0) as views,
    coalesce(clicks, 0) as clicks,
    coalesce(searches, 0) as searches
from units
left join totals using (experiment_id, unit_id)

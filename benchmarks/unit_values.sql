-- Each unit's five metrics at the last look, in one join. Units in two arms are left out.
with units as (
    select experiment_id, unit_id, min(arm) as arm, min(exposed_at) as exposed_at
    from exposures
    where exposed_at < timestamp '{as_of}'
    group by experiment_id, unit_id
    having min(arm) = max(arm)
)

select
    units.experiment_id,
    units.arm,
    coalesce(sum(events.event_value) filter (where events.event_name = 'purchase'), 0) as revenue,
    least(count(*) filter (where events.event_name = 'purchase'), 1) as conversion,
    count(*) filter (where events.event_name = 'view') as views,
    count(*) filter (where events.event_name = 'click') as clicks,
    count(*) filter (where events.event_name = 'search') as searches
from units
left join events
    on
        units.unit_id = events.unit_id
        and units.exposed_at <= events.event_at
        and events.event_at < timestamp '{as_of}'
group by units.experiment_id, units.arm, units.unit_id

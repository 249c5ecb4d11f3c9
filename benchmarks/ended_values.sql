-- unit_values.sql for experiments that start and end.
with units as (
    select
        experiment_id,
        unit_id,
        min(arm) as arm,
        min(exposed_at) as exposed_at,
        least(min(ended_at), timestamp '{as_of}') as until_at
    from exposures
    inner join experiments using (experiment_id)
    where exposed_at >= started_at and exposed_at < least(ended_at, timestamp '{as_of}')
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
        and events.event_at < units.until_at
group by units.experiment_id, units.arm, units.unit_id

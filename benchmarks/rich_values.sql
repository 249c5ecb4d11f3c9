-- The rich metrics at the last look, overall and by country, in one join. Its rows are those of agreement.RICH_MOMENTS.
with units as (
    select
        experiment_id,
        unit_id,
        min(arm) as arm,
        arg_min(country, exposed_at) as country,
        min(exposed_at) as exposed_at
    from exposures
    where exposed_at < timestamp '{as_of}'
    group by experiment_id, unit_id
    having min(arm) = max(arm)
),

matched as (
    select units.*, events.event_name, events.event_value, epoch_us(events.event_at) - epoch_us(units.exposed_at) as age_us
    from units
    left join events
        on
            units.unit_id = events.unit_id
            and units.exposed_at - interval 7 days <= events.event_at
            and events.event_at < timestamp '{as_of}'
),

unit_values as (
    select
        experiment_id,
        arm,
        country,
        -- A unit counts for a metric with a window once that has closed.
        case when min(exposed_at) + interval 168 hours <= timestamp '{as_of}' then coalesce(
            sum(event_value) filter (where event_name = 'purchase' and age_us >= 0 and age_us < 168 * 3600000000), 0
        ) end as revenue,
        case when revenue is not null then coalesce(
            sum(event_value) filter (where event_name = 'purchase' and age_us < 0), 0
        ) end as revenue_before,
        coalesce(sum(event_value) filter (where event_name = 'purchase' and age_us >= 0), 0) as spent,
        count(*) filter (where event_name = 'purchase' and age_us >= 0) as orders,
        count(*) filter (where event_name = 'view' and age_us >= 0) as views,
        count(*) filter (where event_name = 'view' and age_us < 0) as views_before,
        case when min(exposed_at) + interval 72 hours <= timestamp '{as_of}'
            then count(*) filter (where event_name = 'click' and age_us >= 0 and age_us < 72 * 3600000000)
        end as clicks,
        count(*) filter (where event_name = 'search' and age_us >= 0) as searches
    from matched
    group by experiment_id, arm, country, unit_id
),

moments as (
    select
        experiment_id,
        coalesce(country, 'all') as segment_value,
        arm,
        avg(spent) / avg(orders) as basket,
        [
            ('revenue', count(revenue), avg(revenue), var_samp(revenue),
                avg(revenue_before), var_samp(revenue_before), covar_samp(revenue, revenue_before)),
            ('basket', count(*), basket,
                (var_samp(spent) - 2 * basket * covar_samp(spent, orders) + basket ^ 2 * var_samp(orders)) / avg(orders) ^ 2,
                null, null, null),
            ('views', count(*), avg(views), var_samp(views),
                avg(views_before), var_samp(views_before), covar_samp(views, views_before)),
            ('clicks', count(clicks), avg(clicks), var_samp(clicks), null, null, null),
            ('searches', count(*), avg(searches), var_samp(searches), null, null, null)
        ] as metrics
    from unit_values
    group by grouping sets ((experiment_id, arm), (experiment_id, arm, country))
)

select experiment_id, segment_value, arm, unnest(metrics, recursive := true)
from moments

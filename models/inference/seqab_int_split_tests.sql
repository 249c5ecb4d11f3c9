{{ config(materialized='ephemeral') }}

-- Each look's own sample ratio test. An arm with no planned share stays outside it.
select
    experiment_id,
    look_us,
    sum(units) as units,
    case
        when count(planned_share) = count(units + planned_share)
            then seqab_srm_p_value(
                array_agg(coalesce(units, 0)) filter (where planned_share is not null),
                array_agg(planned_share) filter (where planned_share is not null)
            )
    end as p_value
from {{ ref('seqab_int_arm_counts') }}
group by experiment_id, look_us

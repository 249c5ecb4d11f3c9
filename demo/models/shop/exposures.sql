select
    shoppers.experiment_id,
    case when experiments.unit_type = 'device' then shoppers.anonymous_id else shoppers.user_id end as unit_id,
    shoppers.arm,
    shoppers.device,
    {{ shop_time('shoppers.arrival_day') }} as exposed_at
from {{ ref('shoppers') }} as shoppers
inner join {{ ref('experiments') }} as experiments on shoppers.experiment_id = experiments.experiment_id

select
    experiment_id,
    user_id as unit_id,
    arm,
    device,
    {{ shop_time('arrival_day') }} as exposed_at
from {{ ref('shoppers') }}

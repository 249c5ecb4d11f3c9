select
    unit_id,
    case mod(draw, 3) when 0 then 'view' when 1 then 'cart' else 'order' end as event_name,
    {{ seqab.to_timestamp('time_us') }} as event_at,
    case when mod(draw, 50) > 0 then {{ seqab.as_double('draw - 100') }} / 4 end as event_value
from {{ ref('check_draws') }}

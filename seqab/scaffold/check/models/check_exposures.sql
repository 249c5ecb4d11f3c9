{% set odd_name = 'it\'s "new" \\n 100% ${x} é' %}

with exposures as (
    select people.*, experiments.experiment_id, people.is_treated as side
    from {{ ref('check_people') }} as people
    cross join ({{ seqab.literal_rows({'experiment_id': 'text'}, [
        {'experiment_id': 'plain'}, {'experiment_id': 'ramp'}, {'experiment_id': 'activated'},
    ]) }}) as experiments
    union all
    select *, 'plain' as experiment_id, 1 - is_treated as side from {{ ref('check_people') }}
    where mod(unit_id, 97) = 0
)

select
    experiment_id,
    unit_id,
    case
        when side = 0 then 'control'
        when experiment_id = 'plain' and mod(unit_id, 3) = 0 then 'New'
        else {{ seqab.literal(odd_name) }}
    end as arm,
    case when mod(unit_id, 4) = 0 then {{ seqab.literal(odd_name) }} else 'NL' end as country,
    {{ seqab.to_timestamp('exposed_us') }} as exposed_at
from exposures
where experiment_id <> 'ramp' or side = 0 or unit_id >= 270 or mod(unit_id, 3) = 0

-- depends_on: {{ ref('seqab_int_run') }}
{% set input = seqab.config_input('experiments') %}

with experiments as (
    {{ seqab.read_config(input) }}
)

select
    *,
    cast(case look_every when 'hour' then 1 when 'week' then 168 else 24 end as bigint)
    * {{ seqab.hour_us() }} as look_every_us,
    -- Events are added up by the hour or by the day, even where looks are weekly.
    cast(case look_every when 'hour' then 1 else 24 end as bigint) * {{ seqab.hour_us() }} as period_us,
    case look_every when 'week' then 7 else 1 end as periods_per_look,
    count(*) over (partition by experiment_id) as copies,
    cast({{ seqab.as_of_us() }} as bigint) as as_of_us
from experiments

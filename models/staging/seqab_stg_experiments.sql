-- depends_on: {{ ref('seqab_int_run') }}
{% set input = seqab.config_input('experiments') %}

with experiments as (
    {{ seqab.read_config(input) }}
)

select
    *,
    cast(case look_every when 'hour' then 1 when 'week' then 168 else 24 end as bigint)
    * {{ seqab.hour_us() }} as look_every_us,
    count(*) over (partition by experiment_id) as copies,
    cast({{ seqab.as_of_us() }} as bigint) as as_of_us
from experiments

-- depends_on: {{ ref('seqab_int_run') }}
with arms as (
    {{ seqab.read_config('arms') }}
)

select
    *,
    count(*) over (partition by experiment_id, arm) as copies
from arms

-- depends_on: {{ ref('seqab_int_run') }}
with experiment_metrics as (
    {{ seqab.read_config('experiment_metrics') }}
)

select
    *,
    count(*) over (partition by experiment_id, metric_id) as copies
from experiment_metrics

{{ config(enabled=seqab.has_input('experiment_metrics')) }}

-- depends_on: {{ ref('seqab_int_run') }}
{% set input = seqab.config_input('experiment_metrics') %}

with experiment_metrics as (
    {{ seqab.read_config(input) }}
)

select
    *,
    count(*) over (partition by experiment_id, metric_id) as copies
from experiment_metrics

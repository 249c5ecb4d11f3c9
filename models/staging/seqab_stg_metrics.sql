-- depends_on: {{ ref('seqab_int_run') }}
{% set input = seqab.config_input('metrics') %}

with metrics as (
    {{ seqab.read_config(input) }}
)

select
    metric_id,
    coalesce(event_name, metric_id) as event_name,
    aggregation,
    denominator_event_name,
    denominator_aggregation,
    cap,
    floor,
    higher_is_better,
    event_precision,
    cast(round(delay_hours * {{ seqab.hour_us() }}) as bigint) as delay_us,
    cast(round(window_hours * {{ seqab.hour_us() }}) as bigint) as window_us,
    cast(round(cuped_days * {{ seqab.day_us() }}) as bigint) as cuped_us,
    problem,
    count(*) over (partition by metric_id) as copies
from metrics

{{ config(enabled=seqab.has_input('arms')) }}

-- depends_on: {{ ref('seqab_int_run') }}
{% set input = seqab.config_input('arms') %}

with arms as (
    {{ seqab.read_config(input) }}
)

select
    *,
    count(*) over (partition by experiment_id, arm, starts_us) as copies
from arms

{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Each unit's settled running totals: the latest is carried on, and all are undone if it turns up in a second arm.
{% set parts = seqab.parts() %}

select
    series.build_id,
    steps.unit_key as {{ seqab.state_unit_column() }},
    {% for part in seqab.all_parts() %}
        cast({{ 'steps.' ~ part ~ '_count' if part in parts else 0 }} as bigint) as {{ part }}_count,
        {{ seqab.as_double('steps.' ~ part ~ '_total' if part in parts else 0) }} as {{ part }}_total,
    {% endfor %}
    steps.from_slot as slot
from {{ ref('seqab_int_steps') }} as steps
inner join {{ ref('seqab_int_series') }} as series on steps.stream_key = series.stream_key
where {{ seqab.is_settled_slot('steps.from_slot') }}

{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Each unit's settled running totals: the latest is carried on, and all are undone if it turns up in a second arm.
{% set metrics = ref('seqab_stg_metrics') %}
{% set builds = ref('seqab_int_builds') %}
{% set group_metrics = ref('seqab_int_group_metrics') %}
{% set steps = ref('seqab_int_steps') %}

{% set parts, totals = seqab.parts(metrics), seqab.totals(metrics) %}
{% set extras = seqab.extra_step_columns(seqab.features(metrics)) %}

select
    streams.build_id,
    steps.unit_key as {{ seqab.state_unit_column() }},
    {% for part in seqab.all_parts() %}
        cast({{ 'steps.' ~ part ~ '_count' if part in parts else 0 }} as bigint) as {{ part }}_count,
        {{ seqab.as_double(seqab.own_total(part, totals, 'streams')) }} as {{ part }}_total,
    {% endfor %}
    {% for name, type in dict(seqab.first_columns(), bucket='integer').items() %}
        {{ seqab.as_type('steps.' ~ name if name in extras else 'null', type) }} as {{ name }},
    {% endfor %}
    steps.from_period as slot
from {{ steps }} as steps
inner join {{ seqab.stream_builds(group_metrics, builds) }} as streams on steps.stream_key = streams.stream_key
-- A first has no period, and is here only if it is settled.
where coalesce({{ seqab.is_settled('steps.from_period') }}, true)

{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- How many input rows a frozen experiment was built from. Fewer than that means they were purged.
{% set metrics = ref('seqab_stg_metrics') %}
{% set row_counts = ref('seqab_int_row_counts') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set freezing = ref('seqab_int_freezing') %}

with sources as (
    select experiment_id, 'exposures' as input, experiment_id as name, experiment_id as counted_as, 0 as cuped_us
    from {{ analyses }}
    union all
    select
        experiment_id,
        'events' as input,
        origin_name as name,
        coalesce('source ' || source_name, origin_name) as counted_as,
        coalesce(cuped_us, 0) as cuped_us
    from {{ seqab.events_read(analyses, metrics) }} as named
),

spans as (
    select
        freezing.build_id,
        sources.input,
        sources.name,
        sources.counted_as,
        min({{ seqab.day_of('freezing.first_exposed_us - sources.cuped_us') }}) as first_day,
        min({{ seqab.day_of('freezing.final_us') }}) as last_day
    from {{ freezing }} as freezing
    inner join sources on freezing.experiment_id = sources.experiment_id
    group by freezing.build_id, sources.input, sources.name, sources.counted_as
)

select
    spans.build_id,
    spans.input,
    spans.counted_as as name,
    spans.first_day,
    spans.last_day,
    cast(sum(counts.row_count) as bigint) as row_count
from spans
inner join {{ row_counts }} as counts
    on {{ seqab.same('spans', 'counts', 'input, name') }} and counts.day between spans.first_day and spans.last_day
group by spans.build_id, spans.input, spans.counted_as, spans.first_day, spans.last_day

{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- How many input rows a frozen experiment was built from. Fewer than that means they were purged.
{% set sides = ref('seqab_stg_sides') %}
{% set row_counts = ref('seqab_int_row_counts') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set freezing = ref('seqab_int_freezing') %}

with sources as (
    select experiment_id, 'exposures' as input, experiment_id as name, experiment_id as counted_as, 0 as cuped_us
    from {{ analyses }}
    union all
    select
        analyses.experiment_id,
        'events' as input,
        sides.unfiltered_name as name,
        coalesce('source ' || sides.source, sides.unfiltered_name) as counted_as,
        coalesce(analyses.cuped_us, 0) as cuped_us
    from {{ analyses }} as analyses
    inner join {{ sides }} as sides on {{ seqab.same('analyses', 'sides', 'metric_id, unit_type') }}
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

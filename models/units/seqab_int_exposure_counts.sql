{{ config(materialized='ephemeral') }}

-- One scan of the exposures, to count each experiment's rows by what is wrong with them, if anything.
{% set exposures = ref('seqab_stg_exposures') %}

{% set from_us = seqab.resumes_from_us() %}
{% set status = seqab.row_statuses() %}

with classified as (
    select
        experiment_id,
        exposed_us,
        time_text,
        case
            when exposed_us is null and time_text is not null then {{ status.unreadable }}
            when {{ seqab.is_earlier('exposed_us', from_us) }} then {{ status.earlier }}
            when experiment_id is null or unit_id is null or arm is null or exposed_us is null
                then {{ status.unusable }}
            when {{ seqab.is_stray('exposed_us') }} then {{ status.stray }}
            else {{ status.usable }}
        end as status_number
    from {{ exposures }}
    where {{ seqab.from_day_of_or_stray(from_us, exposures) }} and {{ seqab.is_due('exposed_us') }}
)

select
    experiment_id as name,
    {{ seqab.status_word('status_number') }} as status,
    count(*) as row_count,
    count(*) filter (where {{ seqab.is_midnight('exposed_us') }}) as midnight_rows,
    0 as dated_rows,
    0 as zero_rows,
    max(exposed_us) as latest_us,
    case when status_number = {{ status.unreadable }} then substr(min(time_text), 1, 60) end as example
from classified
group by experiment_id, status_number {{ seqab.by_stored_day('exposed_us') }}

{{ config(materialized='ephemeral') }}

-- One scan of the events that metrics read, to count each name's rows by what is wrong with them, if anything.
{% set events = ref('seqab_stg_events') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set ranges = ref('seqab_int_event_ranges') %}

{% set needed_from_us = seqab.query_value(ranges, 'select min(events_from_us) from ' ~ ranges) %}
{% set from_us = [needed_from_us, seqab.resumes_from_us()] | reject('none') | min | default(none) %}
{% set status = seqab.row_statuses() %}

with classified as (
    select
        *,
        event_value = 0 or lower(value_text) in {{ seqab.text_list(seqab.false_words()) }} as is_zero,
        case
            when event_us is null and time_text is not null then {{ status.unreadable }}
            when {{ seqab.is_earlier('event_us', from_us) }} then {{ status.earlier }}
            when event_name is null or unit_id is null or event_us is null then {{ status.unusable }}
            when {{ seqab.is_stray('event_us') }} then {{ status.stray }}
            when event_value is null then {{ status.null_value }}
            when {{ seqab.is_finite('event_value') }} then {{ status.usable }}
            else {{ status.non_finite }}
        end as status_number
    from {{ events }}
    where
        {{ seqab.from_day_of_or_stray(from_us, events) }}
        and {{ seqab.is_due('event_us') }}
        and (event_name is null or event_name in (select names.name from {{ seqab.event_names(metrics) }} as names))
)

select
    event_name as name,
    {{ seqab.status_word('status_number') }} as status,
    count(*) as row_count,
    count(*) filter (where {{ seqab.is_midnight('event_us') }}) as midnight_rows,
    count(*) filter (where is_date) as dated_rows,
    count(*) filter (where is_zero) as zero_rows,
    max(event_us) as latest_us,
    substr(case status_number
        when {{ status.unreadable }} then min(time_text)
        when {{ status.non_finite }} then coalesce(min(value_text), {{ seqab.as_text('min(event_value)') }})
    end, 1, 60) as example
from classified
group by event_name, status_number {{ seqab.by_stored_day('event_us') }}

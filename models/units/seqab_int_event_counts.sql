{{ config(materialized='ephemeral') }}

-- One scan of the events that metrics read, to count each name's rows by what is wrong with them, if anything.
{% set events = ref('seqab_stg_events') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set ranges = ref('seqab_int_event_ranges') %}

{% set needed_from_us = seqab.query_value(ranges, 'select min(events_from_us) from ' ~ ranges) %}
{% set from_us = [needed_from_us, seqab.resumes_from_us()] | reject('none') | min | default(none) %}
{# Spelt out, the names are tested as the table is read. #}
{% set names = seqab.query(metrics, 'select name from ' ~ seqab.event_names(metrics) ~ ' as names order by name')
    | map('first') | list %}
{% set status = seqab.row_statuses() %}
{% set earliest_us, latest_us = seqab.plausible_range_us() %}
{% set first_us = [earliest_us, seqab.midnight(from_us, 'text') | int if from_us is not none else 0] | max %}
{% set is_zero = 'event_value = 0 or lower(value_text) in ' ~ seqab.text_list(seqab.false_words()) %}
{% set traits = {'midnight_rows': seqab.is_midnight('event_us'), 'dated_rows': 'is_date', 'zero_rows': is_zero} %}
{% set bits = dict(zip(traits, [8, 16, 32])) %}
{% set value_status %}
    case
        when event_value is null then {{ status.null_value }}
        when {{ seqab.is_finite('event_value') }} then {{ status.usable }}
        else {{ status.non_finite }}
    end
{% endset %}

-- A row's kind is its status, with a higher bit for each trait. Most rows have nothing odd, and take the first branch.
with classified as (
    select
        *,
        case
            when
                event_us >= {{ first_us }} and event_us < {{ latest_us }}
                and unit_id is not null and event_name is not null
                and not {{ traits.midnight_rows }} and not is_date and value_text is null
                and (event_value is null or event_value <> 0)
                then {{ value_status }}
            else
                case
                    when event_us is null and time_text is not null then {{ status.unreadable }}
                    when {{ seqab.is_earlier('event_us', from_us) }} then {{ status.earlier }}
                    when event_name is null or unit_id is null or event_us is null then {{ status.unusable }}
                    when {{ seqab.is_stray('event_us') }} then {{ status.stray }}
                    else {{ value_status }}
                end
                {% for column, trait in traits.items() %}
                    + case when {{ trait }} then {{ bits[column] }} else 0 end
                {% endfor %}
        end as kind
    from {{ events }}
    where
        {{ seqab.from_day_of_or_stray(from_us, events) }}
        and {{ seqab.is_due('event_us') }}
        and (event_name is null {{ 'or event_name in ' ~ seqab.text_list(names) if names }})
),

kinds as (
    select
        event_name,
        kind,
        kind % 8 as status_number,
        count(*) as row_count,
        max(event_us) as latest_us,
        min(case
            when kind % 8 = {{ status.unreadable }} then time_text
            when kind % 8 = {{ status.non_finite }} then coalesce(value_text, {{ seqab.as_text('event_value') }})
        end) as example
    from classified
    group by event_name, kind {{ seqab.by_stored_day('event_us') }}
)

select
    event_name as name,
    {{ seqab.status_word('status_number') }} as status,
    cast(sum(row_count) as bigint) as row_count,
    {% for column, bit in bits.items() %}
        cast(sum(case when kind % {{ 2 * bit }} >= {{ bit }} then row_count else 0 end) as bigint) as {{ column }},
    {% endfor %}
    max(latest_us) as latest_us,
    substr(min(example), 1, 60) as example
from kinds
group by event_name, status_number {{ seqab.by_stored_day('latest_us') }}

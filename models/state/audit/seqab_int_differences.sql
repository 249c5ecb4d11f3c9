{{ config(enabled=seqab.keeps_state()) }}

-- What the audit finds in each input of each piece. Each finding has its first and last day, or NULL.
--   gone      Purged or vanished rows that a new build would need.
--   vanished  Rows that a stored build holds, or was about to.
--   removed   Rows that it holds, and that were taken out.
--   missed    Rows that were purged before it could store them.
--   late      Rows that were added or changed since it was built.
{% set audited_days = ref('seqab_int_audited_days') %}

{% set is_on = (seqab.setting('audit_every_days') > 0) | lower %}
{% set findings = {
    'gone': 'is_gone and is_needed',
    'vanished': "is_gone and is_needed and loss = 'vanished'"
        ~ ' and case when is_settled then is_stored and %s else not is_archived end' % is_on,
    'removed': 'removed_rows > 0 and ' ~ is_on,
    'missed': 'missed_rows > 0',
    'late': 'is_late and ' ~ is_on,
} %}
{% set late_rows = 'sum(case when is_late then abs(coalesce(row_count, 0) - coalesce(witness_row_count, 0)) end)' %}
{% set late_value = 'sum(case when is_late then abs(value_sum - witness_value_sum) end)' %}
{% set last_day = seqab.day_number(seqab.batch().last_as_of_us) %}

select
    {{ seqab.piece_key() }},
    input,
    min(label) as label,
    {% for name, condition in findings.items() %}
        min(case when {{ condition }} then day end) as first_{{ name }}_day,
        max(case when {{ condition }} then day end) as last_{{ name }}_day,
    {% endfor %}
    cast(sum(case when {{ findings.vanished }} then row_count - scanned_row_count end) as bigint) as vanished_rows,
    cast(sum(removed_rows) as bigint) as removed_rows,
    cast(sum(missed_rows) as bigint) as missed_rows,
    cast({{ late_rows }} as bigint) as late_rows,
    max(case when is_late then coalesce(late_days, {{ last_day }} - day) end) as enough_lookback_days,
    1000 * {{ late_rows }} > coalesce(sum(case when is_compared and is_read then witness_row_count end), 0)
    or 1000 * {{ late_value }} > abs(sum(case when is_compared and is_read then witness_value_sum end)) as is_far_off,
    -- Days that settled while the piece was parked, and have been lost since.
    count(case when is_gone and is_needed and is_settled and not (is_stored or is_archived) then 1 end) > 0 as has_hole,
    count(case when is_gone and is_needed and not is_settled then 1 end) > 0 as holds_back,
    max(case when is_raw and is_lost and is_buffered and is_needed then day end) + 1 as raw_from_day,
    sum(case when is_read and not is_before_start then scanned_row_count end) as scanned_rows,
    sum(case when is_read and not is_before_start then row_count end) as known_rows
from {{ audited_days }}
group by {{ seqab.piece_key() }}, input, raw_name

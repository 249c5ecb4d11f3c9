{{ config(enabled=seqab.keeps_state()) }}

-- Each day's tally as it was last seen whole. A day that is purged or has vanished `is_lost`, and keeps the tally
-- that it had, so a difference that was seen before the purge is not forgotten.
{% set readings = ref('seqab_int_readings') %}
{% set losses = ref('seqab_int_losses') %}

{% set batch = seqab.batch() %}

with judged as (
    select
        readings.*,
        case when readings.is_scanned then losses.loss else readings.stored_loss end as loss,
        coalesce(losses.is_oldest, false) as is_oldest,
        readings.day < {{ seqab.day_number(batch.last_settled_us) }} as is_settled
    from {{ readings }} as readings
    left join {{ losses }} as losses on {{ seqab.same('readings', 'losses', 'input, raw_name, day') }}
),

flagged as (
    select
        *,
        coalesce(loss <> 'removed', false) as is_lost,
        is_scanned and coalesce(loss = 'removed', true) as is_seen,
        is_scanned and is_settled and loss is null and {{ seqab.tallies_differ('stored_', 'scanned_') }} as is_changed
    from judged
)

select
    input,
    name,
    raw_name,
    staged_name,
    day,
    {% for column in seqab.tally_columns() %}
        case when is_seen then scanned_{{ column }} else stored_{{ column }} end as {{ column }},
        scanned_{{ column }},
    {% endfor %}
    -- What state with no witness was built from. It counted no day before a name's first.
    case
        when day >= min(case when stored_row_count is not null then day end) over (partition by input, name)
            then coalesce(stored_row_count, 0)
        else scanned_row_count
    end as earlier_rows,
    most_rows,
    loss,
    is_lost,
    is_scanned,
    is_settled,
    is_changed,
    -- The first rows of a purge are too few to tell from an erasure. Once the rest follows, they were none.
    case when is_seen then loss is not null and is_oldest else was_trimmed end as is_trimmed,
    case when is_changed then {{ seqab.day_number(batch.last_as_of_us) }} - day else stored_late_days end as late_days
from flagged

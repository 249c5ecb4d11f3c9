{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- Each day that a piece needs, with its tally beside its witness: the tally that the piece was built from.
{% set needs = ref('seqab_int_needs') %}
{% set tallies = ref('seqab_int_tallies') %}

{% set columns = seqab.tally_columns() %}
{% set stored = seqab.stored_rows('witnesses', 'build_id, metric_id, input, name, first_day, raw_rows, is_accepted, '
    ~ 'is_mixed, batch_id, ' ~ columns | join(', '), true) %}
{% set of_day = 'over (partition by %s, input, raw_name, day)' % seqab.piece_key() %}

with witnesses as (
    select *, max(batch_id) over (partition by build_id, metric_id, input, name, first_day) as last_batch_id
    from {{ stored }} as stored
    where build_id in (select needs.build_id from {{ needs }} as needs)
),

days as (
    select
        needs.*,
        needs.name = needs.raw_name as is_raw,
        {% for column in ['day', 'loss', 'is_lost', 'is_scanned', 'is_settled', 'late_days'] %}
            tallies.{{ column }},
        {% endfor %}
        {% for column in columns %}
            tallies.{{ column }},
            tallies.scanned_{{ column }},
        {% endfor %}
        {% for column in columns[1:] %}
            witnesses.{{ column }} as witness_{{ column }},
        {% endfor %}
        case when needs.is_witnessed then witnesses.row_count else tallies.earlier_rows end as witness_row_count,
        case when needs.is_witnessed then witnesses.raw_rows else tallies.earlier_rows end as witness_raw_rows,
        coalesce(witnesses.is_accepted, false) as is_accepted,
        coalesce(witnesses.is_mixed, false) as is_mixed,
        coalesce(tallies.day >= needs.needed_day, false) as is_needed,
        coalesce(tallies.day < needs.settled_day, false) as is_stored,
        coalesce(tallies.day >= needs.buffered_from_day and tallies.day < needs.buffered_until_day, false)
            as is_buffered,
        needs.input = 'exposures' and tallies.day < needs.started_day as is_before_start,
        tallies.is_trimmed,
        -- With seqab_accept_loss a piece was built from what remained of the day.
        tallies.is_lost and (tallies.is_trimmed or coalesce(witnesses.is_accepted, false)) as is_excused
    from {{ needs }} as needs
    inner join {{ tallies }} as tallies on {{ seqab.same('needs', 'tallies', 'input, name') }}
    left join witnesses
        on
            {{ seqab.same('needs', 'witnesses', 'build_id, metric_id, input, name') }}
            and tallies.day = witnesses.first_day and witnesses.batch_id = witnesses.last_batch_id
    where tallies.day between needs.first_day and needs.last_day
),

compared as (
    select
        *,
        -- Retention takes the testers' exposures first, and those are too few to tell from an erasure.
        is_stored and is_needed and not is_excused and not (is_before_start and is_trimmed) as is_compared,
        is_raw and is_lost and not is_buffered and not (is_accepted and scanned_row_count >= witness_row_count)
        -- A build takes these from seqab_int_stored_earlier. If it cannot, seqab_int_forgotten_starts says so.
        and not (is_before_start and loss = 'purged' and (is_stored or build_id is null) and not must_read_earlier)
            as is_gone
    from days
),

falls as (
    select
        *,
        case when is_compared and is_raw and witness_raw_rows > row_count then witness_raw_rows - row_count end
            as removed_rows,
        case when is_compared and is_raw and is_lost and witness_row_count is null then row_count end as missed_rows
    from compared
)

select
    *,
    is_compared and is_read and count(coalesce(removed_rows, missed_rows)) {{ of_day }} = 0
    and (is_mixed or {{ seqab.tallies_differ('witness_', '') }}) as is_late
from falls

{{ config(enabled=seqab.keeps_state()) }}

-- Stored metrics whose sums may rest on another reading of their rows than today's: those that format 1
-- wrote, and those whose events are now guessed to be days, or no longer.
{% set metrics = ref('seqab_stg_metrics') %}
{% set events = ref('seqab_stg_events') %}
{% set requested = ref('seqab_int_requested_analyses') %}

{% set batch = seqab.resumed_batch() %}
{% set stored = seqab.stored_row_counts(batch, seqab.last_ledger(batch)) %}

{% set resumed %}
    (
        select requested.*, previous.outdated is null as is_unchecked, coalesce(previous.day_guess, 0) as stored_guess
        from {{ requested }} as requested
        inner join {{ seqab.last_ledger(batch) }} as previous on requested.experiment_id = previous.experiment_id
        where
            {{ 'true' if stored else 'false' }}
            and requested.route = 'events'
            and (
                (previous.kind = 'stream' and previous.name = requested.metric_id and coalesce(previous.outdated, '') = '')
                or (previous.kind = 'archive' and previous.outdated is null)
            )
    )
{% endset %}

{# One stored time of day settles the guess, so most runs need not look at the new events here. #}
{% set undecided_query %}
    select distinct origin_name from {{ seqab.events_read(resumed, metrics) }} as named
    where declared_precision is null and coalesce(own_time_kind, '{{ seqab.time_kind(events) }}') <> 'date' and origin_name not in (
        select name from {{ stored }} as stored
        where input = 'events' and name is not null and status in {{ seqab.timed_statuses() }} and midnight_rows < row_count
    )
{% endset %}
{% set undecided = seqab.query(requested, undecided_query) | map('first') | list if stored else [] %}

with counts as (
    select
        'events' as input,
        event_name as name,
        'usable' as status,
        count(*) as row_count,
        count(*) filter (where {{ seqab.is_midnight('event_us') }}) as midnight_rows,
        count(*) filter (where is_date) as dated_rows
    from {{ events }}
    where
        {% if undecided %}
            event_name in {{ seqab.text_list(undecided) }}
            and {{ seqab.from_day_of(batch.read_from_us, events) }}
            and event_us < {{ seqab.as_of_us() }}
            and unit_id is not null
        {% else %}
            false
        {% endif %}
    group by event_name
    {% if stored %}
        union all
        select input, name, status, row_count, midnight_rows, dated_rows from {{ stored }} as stored
    {% endif %}
),

guessed_days as {{ seqab.names_guessed_as_days('counts') }},

guessed as (
    select resumed.*, {{ seqab.day_guess('resumed', 'guessed_days', metrics) }} as day_guess
    from {{ resumed }} as resumed
)

select * from guessed
where is_unchecked or day_guess <> stored_guess

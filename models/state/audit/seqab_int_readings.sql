{{ config(enabled=seqab.keeps_state()) }}

-- Each day of each name that any run has seen: its stored tally, beside what this run's scan finds.
{% set tally_names = ref('seqab_int_tally_names') %}
{% set stored_tallies = ref('seqab_int_stored_tallies') %}
{% set fingerprints = ref('seqab_int_fingerprints') %}
{% set candidates = ref('seqab_int_candidates') %}
{% set pieces = ref('seqab_int_pieces') %}
{% set needs = ref('seqab_int_needs') %}
{% set exposures = ref('seqab_int_scanned_exposures') %}
{% set events = ref('seqab_int_scanned_events') %}
{% set links = ref('seqab_int_scanned_links') if seqab.has_input('identities') %}
{% set link_names = ref('seqab_int_link_names') if links %}

{% set columns = seqab.tally_columns() %}
{% set events_from_day = seqab.events_scanned_from(needs, fingerprints, candidates) %}
{% set read_from_us = seqab.batch().read_from_us %}

with names as (
    select distinct event_name, name, raw_name from {{ tally_names }}
),

scanned as (
    select 'exposures' as input, name, name as raw_name, day, {{ columns | join(', ') }} from {{ exposures }}
    union all
    select
        'events' as input,
        coalesce(names.name, events.event_name) as name,
        coalesce(names.raw_name, events.event_name) as raw_name,
        events.day,
        events.{{ columns | join(', events.') }}
    from {{ events }} as events
    left join names on events.event_name = names.event_name
    {% if links %}
        union all
        select 'links' as input, name, name as raw_name, day, {{ columns | join(', ') }} from {{ links }}
    {% endif %}
),

days as (
    select
        {% for column in ['input', 'name', 'raw_name', 'day'] %}
            coalesce(scanned.{{ column }}, stored.{{ column }}) as {{ column }},
        {% endfor %}
        {% for column in columns %}
            stored.{{ column }} as stored_{{ column }},
            {{ ('scanned.%s' if column == 'probe' else 'coalesce(scanned.%s, 0)') % column }} as scanned_{{ column }},
        {% endfor %}
        coalesce(stored.most_rows, 0) as most_rows,
        stored.loss as stored_loss,
        coalesce(stored.is_trimmed, false) as was_trimmed,
        stored.late_days as stored_late_days
    from scanned
    full outer join {{ stored_tallies }} as stored on {{ seqab.same('scanned', 'stored', 'input, name, day') }}
)

select
    days.*,
    coalesce(names.event_name, days.name) as staged_name,
    case
        when days.scanned_row_count > 0 then true
        when days.input = 'exposures' then days.day >= {{ seqab.scanned_from(pieces, 'exposures_from_day') }}
        when days.input = 'links'
            then {{ 'days.name in (select staged.name from %s as staged)' % link_names if links else 'false' }}
        when names.name is not null then days.day >= {{ events_from_day }}
        -- A selection or a source that no metric reads is not staged.
        when days.name <> days.raw_name or days.name like 'source %' then false
        else days.day >= {{ events_from_day if read_from_us is none else seqab.day_number(read_from_us) }}
    end as is_scanned
from days
left join names on days.name = names.name and days.input = 'events'

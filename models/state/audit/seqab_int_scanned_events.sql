{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The tallies of the events as they are now. Names that no metric reads are counted only while their days are open,
-- which is enough to know later that they were purged.
{% set events = ref('seqab_stg_events') %}
{% set sides = ref('seqab_stg_sides') %}
{% set fingerprints = ref('seqab_int_fingerprints') %}
{% set candidates = ref('seqab_int_candidates') %}
{% set needs = ref('seqab_int_needs') %}

{% set from_day, names = seqab.events_scanned_from(needs, fingerprints, candidates), seqab.read_names(sides) %}
{% set read_from_us = seqab.batch().read_from_us %}
{% set open_day = from_day if read_from_us is none else seqab.day_number(read_from_us) %}
{% set scans = [seqab.from_day(open_day, 'event_us', events) ~ ' and event_name is not null'] %}
{% if names and from_day < open_day %}
    {% do scans.append('%s and event_us < %d and event_name in %s' % (
        seqab.from_day(from_day, 'event_us', events), read_from_us, seqab.text_list(names)
    )) %}
{% endif %}

{% for condition in scans %}
    select
        event_name,
        {{ seqab.day_of('event_us') }} as day,
        {{ seqab.tally(events, 'event_name', ['logged_id' if seqab.has_untimed_links() else 'unit_id', 'event_us',
            'value_key'], 'event_value') }}
    from {{ events }}
    where {{ condition }}
    group by event_name, {{ seqab.day_of('event_us') }}
    {{ 'union all' if not loop.last }}
{% endfor %}

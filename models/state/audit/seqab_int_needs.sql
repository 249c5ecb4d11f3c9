{{ config(enabled=seqab.keeps_state()) }}

-- The days of each name that each piece needs: from its experiment's first exposure, less CUPED's, until it ends.
-- Exposures and links count however old they are.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set sides = ref('seqab_stg_sides') %}
{% set activation_steps = ref('seqab_int_activation_steps') if features.has_activation %}
{% set link_names = ref('seqab_int_link_names') if seqab.has_input('identities') %}
{% set tally_names = ref('seqab_int_tally_names') %}
{% set stored_tallies = ref('seqab_int_stored_tallies') %}
{% set fingerprints = ref('seqab_int_fingerprints') %}
{% set candidates = ref('seqab_int_candidates') %}
{% set pieces = ref('seqab_int_pieces') %}
{% set scanned = ref('seqab_int_scanned_exposures') %}

{% set open_day, key = seqab.open_day(), seqab.piece_key() %}
{% set cuped_days = seqab.int_divide('(pieces.cuped_us + %d)' % (seqab.day_us() - 1), seqab.day_us()) %}
{% set kept_from_us = seqab.greatest('buffers.started_us', 'buffers.settled_us - buffers.keep_us') %}

with exposed as (
    select pieces.experiment_id, pieces.is_as_configured, min(days.day) as first_day
    from {{ pieces }} as pieces
    inner join (
        select name, day from {{ scanned }}
        union all
        select name, day from {{ stored_tallies }}
        where input = 'exposures' and most_rows > 0
    ) as days on pieces.experiment_id = days.name
    where pieces.metric_id = '' and days.day between pieces.started_day and pieces.last_day
    group by pieces.experiment_id, pieces.is_as_configured
),

-- The days of which a buffer has every event.
buffered as (
    select
        buffers.name,
        {{ seqab.day_of(kept_from_us ~ ' - 1') }} + 1 as from_day,
        {{ seqab.day_of('buffers.settled_us') }} as until_day
    from {{ candidates }} as buffers
    where buffers.kind = 'buffer' and {{ (not seqab.setting('accept_loss')) | lower }}
),

-- The metric whose events each piece reads. For an experiment's exposures, that is its activation.
readers as (
    select *, metric_id as reader_id, unit_type as reader_type, last_day as last_event_day from {{ pieces }}
    {% if activation_steps %}
        union all
        select
            pieces.*,
            steps.metric_id as reader_id,
            steps.unit_type as reader_type,
            {{ seqab.last_day('pieces', 'coalesce(steps.activation_us, 0)') }} as last_event_day
        from {{ pieces }} as pieces
        inner join {{ activation_steps }} as steps on pieces.experiment_id = steps.experiment_id
        where pieces.metric_id = '' and steps.funnel_level = 0
    {% endif %}
),

of_events as (
    select
        pieces.experiment_id,
        pieces.is_as_configured,
        pieces.metric_id,
        names.name,
        names.raw_name,
        names.label,
        names.is_read,
        pieces.last_event_day as last_day,
        -- It is NULL until there is an exposure. That may yet come on any open day, so witnesses start earlier.
        cast(exposed.first_day - {{ cuped_days }} as integer) as needed_day,
        cast({{ seqab.least('exposed.first_day', open_day) }} - {{ cuped_days }} as integer) as first_day,
        case when names.is_read then coalesce(buffered.from_day, pieces.last_event_day + 1) end as buffered_from_day,
        {{ seqab.least('buffered.until_day', 'exposed.first_day') }} as buffered_until_day,
        {{ seqab.day_of('%s - buffers.keep_us' % seqab.day_from_us(open_day)) }} as reach_day
    from readers as pieces
    inner join {{ tally_names }} as names on pieces.reader_id = names.metric_id and pieces.reader_type = names.unit_type
    left join exposed on {{ seqab.same('pieces', 'exposed', 'experiment_id, is_as_configured') }}
    left join buffered on names.event_name = buffered.name and names.is_read
    left join {{ fingerprints }} as buffers
        on names.event_name = buffers.name and buffers.kind = 'buffer' and pieces.looks_back
),

{% set of_raw_name = 'over (partition by %s, raw_name)' % key %}

needs as (
    select
        {{ key }},
        'events' as input,
        name,
        raw_name,
        label,
        is_read,
        needed_day,
        first_day,
        last_day,
        -- CUPED may take purged days from the buffer.
        max(buffered_from_day) {{ of_raw_name }} as buffered_from_day,
        min(buffered_until_day) {{ of_raw_name }} as buffered_until_day,
        min(reach_day) {{ of_raw_name }} as reach_day
    from of_events
    union all
    select
        {{ key }},
        'exposures' as input,
        experiment_id as name,
        experiment_id as raw_name,
        'exposures' as label,
        true as is_read,
        0 as needed_day,
        0 as first_day,
        last_day,
        null as buffered_from_day,
        null as buffered_until_day,
        null as reach_day
    from {{ pieces }}
    where metric_id = ''
    {% if link_names %}
        union all
        select distinct
            readers.{{ key | replace(', ', ', readers.') }},
            'links' as input,
            links.name,
            links.name as raw_name,
            links.label,
            false as is_read,
            0 as needed_day,
            0 as first_day,
            readers.last_event_day as last_day,
            cast(null as integer) as buffered_from_day,
            cast(null as integer) as buffered_until_day,
            cast(null as integer) as reach_day
        from readers
        inner join {{ sides }} as sides on readers.reader_id = sides.metric_id and readers.reader_type = sides.unit_type
        inner join {{ link_names }} as links on sides.unit_type = links.to_type
        where sides.is_linked
    {% endif %}
)

select
    needs.*,
    pieces.build_id,
    pieces.is_archived,
    pieces.is_witnessed,
    pieces.started_day,
    pieces.settled_day,
    pieces.must_read_earlier,
    case
        when needs.input <> 'events' then null
        when pieces.may_be_built or pieces.is_audited then {{ seqab.least('needs.first_day', 'needs.reach_day') }} - 1
        when not pieces.is_archived then pieces.settled_day
    end as events_from_day
from needs
inner join {{ pieces }} as pieces on {{ seqab.same('needs', 'pieces', key) }}

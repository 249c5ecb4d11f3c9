{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Commits the batch, by naming the builds that the next run may go on from.
-- depends_on: {{ ref('seqab_state_units') }}
-- depends_on: {{ ref('seqab_state_steps') }}
-- depends_on: {{ ref('seqab_state_moves') }}
-- depends_on: {{ ref('seqab_state_events') }}
-- depends_on: {{ ref('seqab_state_row_counts') }}
-- depends_on: {{ ref('seqab_state_archive') }}
-- depends_on: {{ ref('seqab_state_witnesses') }}
-- depends_on: {{ ref('seqab_state_tallies') }}
-- depends_on: {{ ref('seqab_int_late_start_warnings') if seqab.may_view_units() }}
-- depends_on: {{ ref('seqab_int_erasures') if seqab.has_input('exclusions') }}
{% set fates = ref('seqab_int_fates') %}
{% set frozen = ref('seqab_int_frozen') %}
{% set committed = ref('seqab_int_committed') %}

{% set as_of_us, batch = seqab.as_of_us(), seqab.batch() %}
{% set of_today = {
    'settled_us': seqab.settling().settled_us, 'last_batch_id': batch.batch_id, 'is_witnessed': 'true', 'parked_us': 'null'
} %}
{% set of_archives = ['fingerprint', 'build_id', 'outdated', 'settled_us', 'is_witnessed', 'differs_us', 'frozen_us'] %}

with committed as (
    select * from {{ committed }}
),

-- State that has dropped out is parked, in case it comes back. A full refresh deletes it, unless nothing could be built
-- in its place.
dropped as (
    select previous.*
    from {{ seqab.last_ledger() }} as previous
    where
        previous.kind in ('cohort', 'stream', 'buffer', 'archive')
        and coalesce(previous.parked_us, {{ as_of_us }}) > {{ as_of_us - seqab.grace_us() }}
        and previous.build_id not in (
            select committed.build_id from committed
            union all
            select committed.replaced_id from committed
            where committed.replaced_id is not null
            union all
            select frozen.build_id from {{ frozen }} as frozen
        )
        and ({{ (not seqab.is_full_refresh()) | lower }} or previous.kind = 'buffer' or exists (
            select 1 from {{ fates }} as fates
            where
                fates.experiment_id = previous.experiment_id and fates.metric_id = previous.name
                and fates.fate = 'refused'
        ))
        -- A run that cannot go on from the state has not read it, and may have found it damaged.
        and {{ (batch.read_from_us is not none) | lower }}
),

-- A stream is of no use without its cohort, nor a buffer without a stream.
streams as (
    select * from dropped
    where kind = 'stream' and cohort_id in (
        select cohorts.build_id from dropped as cohorts
        union all
        select committed.build_id from committed
        where committed.stays
    )
),

parked as (
    select * from streams
    union all
    select * from dropped
    where kind in ('cohort', 'archive') or (kind = 'buffer' and exists (select 1 from streams))
),

entries as (
    select
        {% for column in seqab.ledger_columns() %}
            {{ seqab.as_type(of_today.get(column, column), seqab.state_type(column)) }} as {{ column }},
        {% endfor %}
        kind, experiment_id, name
    from committed
    where stays

    union all

    select
        {% for column in seqab.ledger_columns() %}
            {{ 'coalesce(parked_us, %d) as ' % as_of_us if column == 'parked_us' }}{{ column }},
        {% endfor %}
        'parked ' || kind as kind, experiment_id, name
    from parked

    union all

    select
        {% for column in seqab.ledger_columns() %}
            {{ 'null as ' if column not in of_archives }}{{ column }},
        {% endfor %}
        'archive' as kind, experiment_id, '' as name
    from {{ frozen }}

    union all

    select
        {% for column in seqab.ledger_columns() %}
            {{ {'fingerprint': 'wanted_fingerprint as ', 'build_id': ''}.get(column, 'null as ') }}{{ column }},
        {% endfor %}
        'refusal' as kind, experiment_id, lacking as name
    from {{ frozen }}
    where lacking is not null and wanted_fingerprint <> fingerprint
)

select *, {{ seqab.state_format_version() }} as format_version, cast({{ as_of_us }} as bigint) as as_of_us
from entries

{{ config(enabled=seqab.keeps_state()) }}

-- How far this run settles. It never goes back on what a build has stored, so a longer look-back only waits. Nor does
-- it go on while rows have vanished from the look-back.
--   settled_us     What happened before this goes into the state now.
--   buffered_us    A buffered event that was needed until before this is needed no more.
--   is_left_alone  The run is for an earlier time, and writes no state.
{% set builds = ref('seqab_int_builds') %}
{% set fates = ref('seqab_int_fates') %}

{% set batch, is_full_refresh = seqab.batch(), seqab.is_full_refresh() %}
{% set floor_us = seqab.greatest('builds.stored_us', 0 if is_full_refresh else batch.read_from_us or 0) %}

with findings as (
    select
        count(case when fate = 'resumed' and holds_back then 1 end) > 0
        and {{ (not seqab.setting('accept_loss')) | lower }} as is_held,
        count(case when fate = 'refused' then 1 end) > 0 as has_refusals,
        count(case when fate = 'refused' or (fate = 'frozen' and is_ahead) then 1 end) > 0 as lacks_rows
    from {{ fates }}
),

settling as (
    select
        findings.*,
        cast(case
            when findings.is_held then {{ floor_us }} else {{ seqab.greatest(floor_us, batch.due_us) }}
        end as bigint) as settled_us,
        previous.oldest_us
    from findings
    cross join (select max(read_from_us) as stored_us from {{ builds }}) as builds
    cross join (
        select min(settled_us) as oldest_us from {{ seqab.last_ledger() }} as previous
        where kind = 'stream'
    ) as previous
)

select
    settled_us,
    case
        when {{ 'has_refusals' if is_full_refresh else 'true' }} then {{ seqab.least('oldest_us', 'settled_us') }}
        else settled_us
    end as buffered_us,
    -- A full refresh moves the state back, unless that would lose results.
    {{ batch.is_earlier | lower }} and {{ 'lacks_rows' if is_full_refresh else 'true' }} as is_left_alone
from settling

{{ config(enabled=seqab.keeps_state()) }}

-- The builds of this run, in the ledger's columns. One that goes on keeps its build_id, and reads the inputs from
-- `read_from_us`. Any other gets a new id, under which no row is stored yet, and takes the place of `replaced_id`.
{% set fingerprints = ref('seqab_int_fingerprints') %}
{% set candidates = ref('seqab_int_candidates') %}
{% set misreads = ref('seqab_int_misreads') %}
{% set tallies = ref('seqab_int_tallies') %}
{% set fates = ref('seqab_int_fates') %}

{% set batch = seqab.batch() %}
{% set starts_us = seqab.day_from_us('tallies.day') %}
{% set kept_from_us = seqab.greatest('previous.started_us', 'previous.settled_us - previous.keep_us') %}
{% set reach_day = seqab.day_of(seqab.day_from_us(seqab.open_day()) ~ ' - wanted.keep_us') %}
{% set is_asked_for = (seqab.is_full_refresh() or seqab.setting('accept_loss')) | lower %}

with fates as (
    select *, case when metric_id = '' then 'cohort' else 'stream' end as kind, metric_id as name from {{ fates }}
    where fate in ('resumed', 'built')
    union all
    select *, 'archive' as kind, metric_id as name from {{ fates }}
    where fate in ('resumed', 'built') and metric_id = ''
),

-- A buffer follows the late rows of its days. Its `started_us` is the end of the last lost day that it does not have.
buffers as (
    select
        wanted.name,
        count(case when tallies.is_changed then 1 end) > 0 as is_stale,
        max(case
            when {{ starts_us }} >= {{ kept_from_us }} and {{ starts_us }} < previous.settled_us then null
            when tallies.is_lost and tallies.is_settled then {{ starts_us }} + {{ seqab.day_us() }}
        end) as started_us
    from {{ fingerprints }} as wanted
    inner join {{ tallies }} as tallies on wanted.name = tallies.staged_name and tallies.input = 'events'
    left join {{ candidates }} as previous on {{ seqab.same('wanted', 'previous', 'kind, name') }}
    where wanted.kind = 'buffer' and tallies.day >= {{ reach_day }}
    group by wanted.name
),

builds as (
    select
        wanted.kind,
        wanted.experiment_id,
        wanted.name,
        wanted.fingerprint,
        wanted.keep_us,
        wanted.layout,
        fates.ended_us,
        fates.cutoff_us,
        fates.look_every_us,
        fates.differs,
        fates.raw_from_day,
        fates.started_us,
        buffers.started_us as whole_from_us,
        case when wanted.kind = 'buffer' then previous.started_us end as was_whole_from_us,
        previous.build_id as previous_id,
        previous.settled_us,
        previous.layout is not null as knows_earlier,
        -- A stream that was parked has not followed what became of its units since.
        case
            when previous.layout = wanted.layout and previous.last_batch_id = {{ batch.batch_id - 1 }}
                then previous.moves_batch_id
        end as moves_batch_id,
        previous.differs_us,
        coalesce(misreads.fault, previous.outdated) as outdated,
        coalesce(misreads.day_guess, previous.day_guess) as day_guess,
        case wanted.kind
            when 'buffer' then true when 'archive' then previous.fits else fates.build_id = previous.build_id
        end as takes_over,
        coalesce(case
            when wanted.kind in ('cohort', 'stream') then fates.fate = 'resumed'
            when wanted.kind = 'buffer'
                then
                    previous.fits and previous.parked_us is null and not {{ is_asked_for }}
                    and not coalesce(buffers.is_stale, false) and not coalesce(misreads.is_rebuilt, false)
        end, false) as goes_on,
        row_number() over (order by wanted.kind, wanted.experiment_id, wanted.name) as build_number
    from {{ fingerprints }} as wanted
    left join fates on {{ seqab.same('wanted', 'fates', 'kind, experiment_id, name') }}
    left join buffers on wanted.name = buffers.name and wanted.kind = 'buffer'
    left join {{ candidates }} as previous on {{ seqab.same('wanted', 'previous', 'kind, experiment_id, name') }}
    left join {{ misreads }} as misreads on {{ seqab.same('wanted', 'misreads', 'kind, experiment_id, name') }}
    where wanted.experiment_id = '' or fates.fate is not null
)

select
    kind,
    experiment_id,
    name,
    fingerprint,
    cast(case when goes_on then previous_id else {{ batch.batch_id * 10 ** 10 }} + build_number end as bigint)
        as build_id,
    case when takes_over then previous_id end as replaced_id,
    coalesce(started_us, case when goes_on then was_whole_from_us else whole_from_us end) as started_us,
    ended_us,
    cutoff_us,
    look_every_us,
    keep_us,
    layout,
    coalesce(case when goes_on then outdated end, '') as outdated,
    case when goes_on then day_guess end as day_guess,
    case when goes_on and differs then coalesce(differs_us, {{ seqab.as_of_us() }}) end as differs_us,
    -- Only the moves from this batch on are read. If it is today's, they are all made again from the stored steps.
    -- Formats 1 to 3 have no layout, since their moves do not count the units that have a denominator.
    cast(coalesce(case when goes_on then moves_batch_id end, {{ batch.batch_id }}) as bigint) as moves_batch_id,
    -- Nor did they store the units that were exposed before the start.
    case when goes_on and knows_earlier then settled_us end as earlier_from_us,
    case when goes_on then settled_us end as read_from_us,
    -- CUPED's days come from the buffer as far as they are purged.
    {{ seqab.day_from_us('raw_from_day') }} as raw_from_us
from builds

{{ config(enabled=seqab.keeps_state()) }}

-- Each piece of state goes on from the last run if its fingerprint is the same, and it was not misread.
-- Otherwise it gets a new build_id, under which no row is stored yet, and is built from the inputs.
{% set fingerprints = ref('seqab_int_fingerprints') %}
{% set frozen = ref('seqab_int_frozen') %}
{% set misreads = ref('seqab_int_misreads') %}

{% set batch = seqab.batch() %}

with wanted as (
    select *, row_number() over (order by kind, experiment_id, name) as build_number
    from {{ fingerprints }}
    where experiment_id not in (select frozen.experiment_id from {{ frozen }} as frozen)
),

resumable as (
    select
        previous.kind,
        previous.experiment_id,
        previous.name,
        previous.fingerprint,
        previous.build_id,
        coalesce(misreads.fault, previous.outdated) as outdated,
        coalesce(misreads.day_guess, previous.day_guess) as day_guess
    from {{ seqab.last_ledger() }} as previous
    left join {{ misreads }} as misreads
        on {{ seqab.same('previous', 'misreads', 'kind, experiment_id, name') }}
    where
        {{ 'false' if batch.read_from_us is none else 'true' }}
        and not coalesce(misreads.is_rebuilt, false)
        -- An archive that is wanted here has been given up by seqab_int_frozen.
        and previous.kind <> 'archive'
)

select
    wanted.kind,
    wanted.experiment_id,
    wanted.name,
    wanted.fingerprint,
    wanted.keep_us,
    cast(coalesce(previous.build_id, {{ batch.batch_id * 10 ** 10 }} + wanted.build_number) as bigint) as build_id,
    coalesce(previous.outdated, '') as outdated,
    -- These two are NULL for a new build.
    previous.day_guess,
    case when previous.build_id is not null then cast({{ batch.read_from_us or 0 }} as bigint) end as read_from_us
from wanted
left join resumable as previous on {{ seqab.same('wanted', 'previous', 'kind, experiment_id, name, fingerprint') }}

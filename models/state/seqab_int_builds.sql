{{ config(enabled=seqab.keeps_state()) }}

-- Each piece of state goes on from the last run if its fingerprint is the same. Otherwise it gets a new
-- build_id, under which no row is stored yet, and is built from the inputs.
{% set batch = seqab.batch() %}

with wanted as (
    select *, row_number() over (order by kind, experiment_id, name) as build_number
    from {{ ref('seqab_int_fingerprints') }}
    where experiment_id not in (select frozen.experiment_id from {{ ref('seqab_int_frozen') }} as frozen)
)

select
    wanted.kind,
    wanted.experiment_id,
    wanted.name,
    wanted.fingerprint,
    cast(coalesce(previous.build_id, {{ batch.id * 10 ** 10 }} + wanted.build_number) as bigint) as build_id,
    -- NULL for a new build.
    case when previous.build_id is not null then cast({{ batch.read_from_us or 0 }} as bigint) end as read_from_us
from wanted
left join {{ seqab.last_ledger(batch) }} as previous
    on
        {{ seqab.same('wanted', 'previous', 'kind, experiment_id, name, fingerprint') }}
        and {{ 'false' if batch.read_from_us is none else 'true' }}

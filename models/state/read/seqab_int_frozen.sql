{{ config(enabled=seqab.keeps_state()) }}

-- The archives that stay, whether or not their experiments are still configured.
{% set fingerprints = ref('seqab_int_fingerprints') %}
{% set candidates = ref('seqab_int_candidates') %}
{% set misreads = ref('seqab_int_misreads') %}
{% set fates = ref('seqab_int_fates') %}

with archives as (
    select * from {{ seqab.last_ledger() }} as previous
    where kind = 'archive' and (
        build_id in (select candidates.build_id from {{ candidates }} as candidates)
        or (parked_us is null and experiment_id not in (select wanted.experiment_id from {{ fingerprints }} as wanted))
    )
),

decided as (
    select
        experiment_id,
        min(fate) as fate,
        min(lacking) as lacking,
        count(case when is_archived then 1 end) > 0 as is_compared,
        count(case when is_ahead then 1 end) > 0 as is_ahead,
        count(case when differs then 1 end) > 0 as differs
    from {{ fates }}
    group by experiment_id
),

faults as (
    select experiment_id, coalesce(min(fault), '') as outdated from {{ misreads }}
    where kind = 'stream'
    group by experiment_id
)

select
    archives.experiment_id,
    archives.fingerprint,
    archives.build_id,
    archives.settled_us,
    archives.frozen_us,
    wanted.fingerprint as wanted_fingerprint,
    coalesce(nullif(faults.outdated, ''), archives.outdated, faults.outdated) as outdated,
    archives.is_witnessed or coalesce(decided.is_compared, false) as is_witnessed,
    case
        when not coalesce(decided.is_compared, false) then archives.differs_us
        when decided.differs then coalesce(archives.differs_us, {{ seqab.as_of_us() }})
    end as differs_us,
    coalesce(decided.is_ahead, false) as is_ahead,
    coalesce(decided.lacking, refusals.name) as lacking
from archives
left join {{ fingerprints }} as wanted on {{ seqab.same('archives', 'wanted', 'kind, experiment_id') }}
left join decided on archives.experiment_id = decided.experiment_id
left join faults on archives.experiment_id = faults.experiment_id
left join {{ seqab.last_ledger() }} as refusals
    on
        {{ seqab.same('wanted', 'refusals', 'experiment_id, fingerprint') }}
        and refusals.kind = 'refusal' and archives.fingerprint <> refusals.fingerprint
where coalesce(decided.fate, 'frozen') = 'frozen'

{{ config(enabled=seqab.keeps_state()) }}

-- For each piece of state that the configuration calls for, the stored build that it could go on from, parked or not.
-- One that does not `fit` is a last resort: a cohort with other times, an archive that has been edited, or a buffer
-- to copy from.
{% set experiments = ref('seqab_stg_experiments') %}
{% set fingerprints = ref('seqab_int_fingerprints') %}
{% set excluded_times = ref('seqab_int_excluded_times') if seqab.has_input('exclusions') %}
{% set stored_tallies = ref('seqab_int_stored_tallies') %}

{% set forever = seqab.forever_us() %}
{% set old_start, new_start = 'coalesce(previous.started_us, -%d)' % forever,
    'coalesce(experiments.started_us, -%d)' % forever %}

with previous as (
    select * from {{ seqab.last_ledger() }} as previous
    where kind = 'archive' {{ "or kind in ('cohort', 'stream', 'buffer')" if seqab.batch().read_from_us is not none }}
),

exposed as (
    select name, {{ seqab.day_from_us('min(day)') }} as from_us from {{ stored_tallies }}
    where input = 'exposures' and most_rows > 0
    group by name
),

matches as (
    select
        previous.*,
        previous.fingerprint = wanted.timed_fingerprint as is_as_timed,
        case
            when previous.fingerprint = wanted.timed_fingerprint then true
            when previous.kind <> 'cohort' then previous.kind = 'stream'
            -- New times fit if they change nothing that is settled.
            else
                previous.look_every_us = experiments.look_every_us
                {% for end in ['ended_us', 'cutoff_us'] %}
                    and {{ seqab.least('previous.' ~ end, 'previous.settled_us') }}
                    = {{ seqab.least('experiments.' ~ end, 'previous.settled_us') }}
                {% endfor %}
                and (
                    {{ new_start }} between {{ old_start }} and {{ seqab.greatest(old_start, 'exposed.from_us') }}
                    or {{ seqab.least(old_start, new_start) }} >= previous.settled_us
                )
        end as fits
    from {{ fingerprints }} as wanted
    inner join previous on {{ seqab.same('wanted', 'previous', 'kind, experiment_id, name') }}
    left join {{ experiments }} as experiments on wanted.experiment_id = experiments.experiment_id
    left join exposed on wanted.experiment_id = exposed.name
    {% if excluded_times %}
        left join {{ seqab.excluded_before('previous', 'builds.settled_us', excluded_times) }} as excluded
            on previous.build_id = excluded.build_id
    {% endif %}
    where
        (
            previous.fingerprint in (wanted.fingerprint, wanted.timed_fingerprint)
            -- Excluded times too may change as long as nothing that is settled does.
            and coalesce(previous.excluded_times, '')
            = {{ "coalesce(excluded.excluded_times, '')" if excluded_times else "''" }}
        )
        or previous.kind = 'buffer'
        or (previous.kind = 'archive' and previous.parked_us is null)
),

-- The best is one that fits, and then the one that ran last.
ranked as (
    select
        *,
        row_number() over (
            partition by kind, experiment_id, name, case when kind = 'stream' then cohort_id end
            order by case when fits then 0 else 1 end asc, coalesce(parked_us, {{ forever }}) desc, build_id desc
        ) as preference
    from matches
)

select ranked.*
from ranked
left join ranked as cohorts on ranked.cohort_id = cohorts.build_id and cohorts.preference = 1
where
    ranked.preference = 1
    and (ranked.kind <> 'stream' or cohorts.fits or (cohorts.build_id is not null and not ranked.is_as_timed))

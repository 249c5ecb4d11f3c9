{{ config(enabled=seqab.keeps_state()) }}

-- The exposures and each metric of the experiments that this run must decide on, with the build that holds them. An
-- experiment with new times is here twice: as it is configured, and as it is stored. Old archives are not here at all.
{% set experiments = ref('seqab_stg_experiments') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set fingerprints = ref('seqab_int_fingerprints') %}
{% set candidates = ref('seqab_int_candidates') %}
{% set stored_tallies = ref('seqab_int_stored_tallies') %}
{% set misreads = ref('seqab_int_misreads') %}

{% set batch, as_of_us = seqab.batch(), seqab.as_of_us() %}
{% set is_full_refresh = seqab.is_full_refresh() | lower %}
{% set accepts_loss = seqab.setting('accept_loss') | lower %}
{% set closed_us = seqab.least('experiments.ended_us + waits.wait_us', 'experiments.cutoff_us') %}

with analyses as (
    select
        experiment_id,
        metric_id,
        unit_type,
        wait_us + coalesce(activation_us, 0) as wait_us,
        cuped_us,
        coalesce(window_us, cuped_us, exposure_level) is not null as looks_back
    from {{ requested }}
    where route = 'events'
),

waits as (
    select experiment_id, max(wait_us) as wait_us from analyses
    group by experiment_id
),

archives as (
    select
        archives.*,
        archives.settled_us > {{ as_of_us }} and {{ closed_us }} > {{ as_of_us }} as is_ahead,
        -- One that was built long after its end counts as frozen when it could first have been.
        coalesce(
            {{ seqab.greatest(
                seqab.greatest('archives.frozen_us', 'archives.differs_us'), '%s + %d' % (closed_us, as_of_us - batch.due_us)
            ) }} > {{ as_of_us - seqab.grace_us() }},
            false
        ) as is_recent,
        archives.experiment_id in (
            select misreads.experiment_id from {{ misreads }} as misreads
            where misreads.fault is not null
        ) as is_misread,
        -- An edit that was refused is not tried in every run.
        not archives.fits and (refusals.fingerprint is null or {{ accepts_loss }}) as is_edited
    from {{ candidates }} as archives
    inner join {{ experiments }} as experiments on archives.experiment_id = experiments.experiment_id
    inner join waits on archives.experiment_id = waits.experiment_id
    inner join {{ fingerprints }} as wanted on {{ seqab.same('archives', 'wanted', 'kind, experiment_id') }}
    left join {{ seqab.last_ledger() }} as refusals
        on {{ seqab.same('wanted', 'refusals', 'experiment_id, fingerprint') }} and refusals.kind = 'refusal'
    where archives.kind = 'archive'
),

cohorts as (
    select * from {{ candidates }}
    where kind = 'cohort'
),

versions as (
    select
        experiments.experiment_id,
        true as is_as_configured,
        experiments.started_us,
        experiments.ended_us,
        experiments.cutoff_us,
        experiments.look_every_us,
        coalesce(cohorts.fits, false) as has_cohort
    from {{ experiments }} as experiments
    left join cohorts on experiments.experiment_id = cohorts.experiment_id
    where experiments.experiment_id in (select analyses.experiment_id from analyses)
    union all
    select experiment_id, false as is_as_configured, started_us, ended_us, cutoff_us, look_every_us, true as has_cohort
    from cohorts
    where not fits and experiment_id not in (select archives.experiment_id from archives)
),

wanted as (
    select *, 'stream' as kind, metric_id as name from analyses
    union all
    select distinct
        experiment_id,
        '' as metric_id,
        '' as unit_type,
        0 as wait_us,
        0 as cuped_us,
        false as looks_back,
        'cohort' as kind,
        '' as name
    from analyses
),

pieces as (
    select
        versions.*,
        wanted.metric_id,
        wanted.unit_type,
        wanted.looks_back,
        coalesce(wanted.cuped_us, 0) as cuped_us,
        {{ seqab.last_day('versions', 'wanted.wait_us') }} as last_day,
        archives.build_id as archive_id,
        coalesce(archives.fits, false) as is_archived,
        -- Only the stored units remember who was exposed before the start.
        restarts.experiment_id is not null
        and (archives.build_id is not null or {{ (batch.read_from_us is none) | lower }}) as must_read_earlier,
        {% for column in ['build_id', 'settled_us', 'is_witnessed', 'differs_us'] %}
            case when archives.fits then archives.{{ column }} when versions.has_cohort then own.{{ column }} end
                as {{ column }},
        {% endfor %}
        -- Whether to build the experiment without it would lose results.
        wanted.kind = 'cohort' or coalesce(archives.build_id, own.build_id) is not null as is_vital,
        {{ is_full_refresh }} or coalesce(archives.is_ahead, false) as is_asked_for,
        coalesce(archives.is_ahead, false) as is_ahead,
        coalesce(archives.is_misread, misreads.is_rebuilt, false) as is_misread,
        {{ batch.is_audited | lower }} and coalesce(archives.is_recent, true) as is_audited
    from versions
    inner join wanted on versions.experiment_id = wanted.experiment_id
    left join (
        select distinct experiment_id from {{ requested }}
        where uses_earlier
    ) as restarts on versions.experiment_id = restarts.experiment_id
    left join archives on versions.experiment_id = archives.experiment_id
    left join {{ candidates }} as own on {{ seqab.same('wanted', 'own', 'kind, experiment_id, name') }}
    left join {{ misreads }} as misreads on {{ seqab.same('wanted', 'misreads', 'kind, experiment_id, name') }}
    where
        archives.build_id is null or {{ is_full_refresh }} or archives.is_ahead or archives.is_misread
        or archives.is_edited or (archives.fits and (archives.is_recent or archives.differs_us is not null))
),

dated as (
    select
        *,
        coalesce({{ seqab.day_of('started_us') }}, 0) as started_day,
        {{ seqab.day_of('settled_us') }} as settled_day,
        -- The settled days of a piece that may be built are scanned, whether or not an audit is due.
        build_id is null or is_asked_for or is_misread or {{ accepts_loss }} as may_be_built
    from pieces
)

select
    dated.*,
    -- A build reads every exposure from before the start. An audit looks back a month.
    case
        when dated.metric_id <> '' then null
        when dated.may_be_built then 0
        when dated.is_audited and dated.started_us is not null then dated.started_day - 30
        when dated.is_audited then coalesce(exposed.first_day, dated.settled_day) - 30
        when not dated.is_archived then dated.settled_day
    end as exposures_from_day
from dated
left join (
    select name, min(day) as first_day from {{ stored_tallies }}
    where input = 'exposures'
    group by name
) as exposed on dated.experiment_id = exposed.name

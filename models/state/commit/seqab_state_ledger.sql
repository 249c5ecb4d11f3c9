{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Commits the batch, by naming the builds that the next run may go on from.
-- depends_on: {{ ref('seqab_state_units') }}
-- depends_on: {{ ref('seqab_state_steps') }}
-- depends_on: {{ ref('seqab_state_moves') }}
-- depends_on: {{ ref('seqab_state_events') }}
-- depends_on: {{ ref('seqab_state_row_counts') }}
-- depends_on: {{ ref('seqab_state_archive') }}
-- depends_on: {{ ref('seqab_state_witnesses') }}
{% set sides = ref('seqab_stg_sides') %}
{% set row_counts = ref('seqab_int_row_counts') %}
{% set builds = ref('seqab_int_builds') %}
{% set frozen = ref('seqab_int_frozen') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set freezing = ref('seqab_int_freezing') %}

with freezing as (
    select * from {{ freezing }}
),

builds as (
    select * from {{ builds }}
),

-- A metric that an error took out has missed this batch, so it must be built again.
running as (
    select * from ({{ seqab.day_guesses(analyses, sides, row_counts) }}) as guesses
    where experiment_id not in (select freezing.experiment_id from freezing)
),

{% set no_guess = 'cast(null as integer) as day_guess' %}

entries as (
    select kind, experiment_id, name, fingerprint, build_id, {{ no_guess }}, outdated
    from builds
    where
        kind in ('buffer', 'row_counts', 'input', 'owner')
        or (kind = 'cohort' and experiment_id in (select running.experiment_id from running))

    union all

    select
        builds.kind,
        builds.experiment_id,
        builds.name,
        builds.fingerprint,
        builds.build_id,
        coalesce(builds.day_guess, running.day_guess) as day_guess,
        builds.outdated
    from builds
    inner join running on builds.experiment_id = running.experiment_id and builds.name = running.metric_id
    where builds.kind = 'stream'

    union all

    -- An archive is as outdated as the streams that it is made from.
    select
        'archive' as kind,
        freezing.experiment_id,
        '' as name,
        freezing.fingerprint,
        freezing.build_id,
        {{ no_guess }},
        max(builds.outdated) as outdated
    from freezing
    inner join builds on freezing.experiment_id = builds.experiment_id
    group by freezing.experiment_id, freezing.fingerprint, freezing.build_id

    union all

    select 'archive' as kind, experiment_id, '' as name, fingerprint, build_id, {{ no_guess }}, outdated
    from {{ frozen }}

    union all

    select 'refusal' as kind, experiment_id, '' as name, wanted_fingerprint, build_id, {{ no_guess }}, '' as outdated
    from {{ frozen }}
    where is_refused
)

select
    *,
    {{ seqab.state_format_version() }} as format_version,
    cast({{ seqab.as_of_us() }} as bigint) as as_of_us,
    cast({{ seqab.batch().settled_us }} as bigint) as settled_us
from entries

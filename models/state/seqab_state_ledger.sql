{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Commits the batch, by naming the builds that the next run may go on from.
{% for name in seqab.state_names() %}
-- depends_on: {{ ref('seqab_state_' ~ name) }}
{% endfor %}

with freezing as (
    select * from {{ ref('seqab_int_freezing') }}
),

-- A metric that an error took out has missed this batch, so it must be built again.
running as (
    select experiment_id, metric_id from {{ ref('seqab_int_analyses') }}
    where experiment_id not in (select freezing.experiment_id from freezing)
),

entries as (
    select kind, experiment_id, name, fingerprint, build_id
    from {{ ref('seqab_int_builds') }} as builds
    where
        kind in ('buffer', 'row_counts')
        or (kind = 'archive' and build_id in (select freezing.build_id from freezing))
        or (kind = 'cohort' and experiment_id in (select running.experiment_id from running))
        or (kind = 'stream' and exists (
            select 1 from running
            where running.experiment_id = builds.experiment_id and running.metric_id = builds.name
        ))

    union all

    select 'archive' as kind, experiment_id, '' as name, fingerprint, build_id from {{ ref('seqab_int_frozen') }}

    union all

    select 'refusal' as kind, experiment_id, '' as name, wanted_fingerprint, build_id
    from {{ ref('seqab_int_frozen') }}
    where is_refused
)

select
    *,
    {{ seqab.state_format_version() }} as format_version,
    cast({{ seqab.as_of_us() }} as bigint) as as_of_us,
    cast({{ seqab.batch().settled_us }} as bigint) as settled_us
from entries

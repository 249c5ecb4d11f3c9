{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The settled moves of the analyses that go on.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set builds = ref('seqab_int_builds') %}

{% set columns = 'experiment_id, metric_id, arm, stratum, size_class, look_number, units, '
    ~ seqab.part_moment_columns(features.parts) | join(', ') %}

with stored as (
    select *
    from {{ seqab.stored_rows(
        'moves', ([columns, 'build_id', 'segment', 'segment_value'] + seqab.segment_columns()) | join(', ')
    ) }} as stored
    where build_id in (select builds.build_id from {{ builds }} as builds)
),

-- Formats 1 to 3 have a row for each combination of segment values.
by_group as (
    select {{ ([columns] + seqab.segment_columns()) | join(', ') }} from stored
    where segment is null
),

moves as (
    select segment, segment_value, {{ columns }} from stored
    where segment is not null
    union all
    select segment, segment_value, {{ columns }} from ({{ seqab.by_segment('by_group') }}) as sliced
)

select
    {% for sum in seqab.event_sums() %}
        {{ seqab.as_double('null') }} as {{ sum }},
    {% endfor %}
    *
from moves

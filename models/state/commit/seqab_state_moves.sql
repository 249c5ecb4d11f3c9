{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Settled moves. Every part has its columns, so that a new kind of metric needs no change of table.
{% set metrics = ref('seqab_stg_metrics') %}
{% set builds = ref('seqab_int_builds') %}
{% set moves = ref('seqab_int_moves') %}

{% set parts = seqab.parts(metrics) %}

select
    builds.build_id,
    {{ seqab.group_columns('moves') }},
    moves.metric_id,
    moves.size_class,
    moves.period,
    {% for part in seqab.all_parts() %}
        {{ seqab.as_double(seqab.part_mean(parts, part) if part != 'pre_value' or part in parts else 0) }}
            as mean_{{ part }},
    {% endfor %}
    {% for a, b in seqab.part_pairs(seqab.all_parts()) %}
        {{ seqab.as_double(seqab.part_covariance(parts, a, b)) }} as cov_{{ a }}__{{ b }},
    {% endfor %}
    moves.units
from {{ moves }} as moves
inner join {{ builds }} as builds
    on moves.experiment_id = builds.experiment_id and moves.metric_id = builds.name and builds.kind = 'stream'
where moves.is_settling

{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Settled moves. Every part has its columns, so that a new kind of metric needs no change of table.
{% set parts = seqab.parts() %}

select
    build_id,
    {{ seqab.cell_columns() }},
    metric_id,
    size_class,
    period,
    {% for part in seqab.all_parts() %}
        {{ seqab.as_double(seqab.part_mean(parts, part) if part != 'pre_value' or part in parts else 0) }}
            as mean_{{ part }},
    {% endfor %}
    {% for a, b in seqab.part_pairs(seqab.all_parts()) %}
        {{ seqab.as_double(seqab.part_covariance(parts, a, b)) }} as cov_{{ a }}__{{ b }},
    {% endfor %}
    units
from {{ ref('seqab_int_moves') }}
where is_settling

{{ config(materialized='ephemeral') }}

-- Each period's change in the count, sums and cross products of a slice's size class, about a centre.
{% set parts = seqab.parts() %}
{% set pairs = seqab.part_pairs(parts) %}

with slices as (
    select * from {{ ref('seqab_int_slices') }}
),

moves as (
    select slices.slice_key, cell_moves.*
    from ({{ seqab.by_segment(ref('seqab_int_moves')) }}) as cell_moves
    inner join slices on {{ seqab.same('cell_moves', 'slices', seqab.key_columns()) }}
),

-- Units enter idle, and stop being so when they first take on a value.
idle_moves as (
    select slices.slice_key, enrollment.period, coalesce(enrollment.units, 0) as units
    from slices
    left join ({{ seqab.by_segment(ref('seqab_int_enrollment')) }}) as enrollment
        on {{ seqab.same('slices', 'enrollment', 'experiment_id, segment, segment_value, arm, wait_us') }}
    union all
    select slice_key, period, -units as units from moves
),

all_moves as (
    select
        slice_key, size_class, period, units
        {% for part in parts %}, mean_{{ part }}{% endfor %}
        {% for a, b in pairs %}, cov_{{ a }}__{{ b }}{% endfor %}
    from moves
    union all
    select
        slices.slice_key,
        {{ seqab.size_class(parts, 'slices.idle_') }} as size_class,
        idle_moves.period,
        idle_moves.units
        {% for part in parts %}, slices.idle_{{ part }}{% endfor %}
        {% for a, b in pairs %}, 0 as cov_{{ a }}__{{ b }}{% endfor %}
    from idle_moves
    inner join slices on idle_moves.slice_key = slices.slice_key
),

-- The mean nearest to 0: close to values that cluster far from 0, and never worse than no centre.
centres as (
    select
        {% for part in parts %}
            greatest(min(mean_{{ part }}), least(max(mean_{{ part }}), 0)) as centre_{{ part }},
        {% endfor %}
        slice_key,
        size_class
    from all_moves
    group by slice_key, size_class
)

select
    all_moves.slice_key,
    all_moves.size_class,
    all_moves.period,
    {% for part in parts %}
        min(centre_{{ part }}) as centre_{{ part }},
        sum(units * (mean_{{ part }} - centre_{{ part }})) as sum_{{ part }},
    {% endfor %}
    {% for a, b in pairs %}
        {% set product = '(cov_%s__%s + (mean_%s - centre_%s) * (mean_%s - centre_%s))' % (a, b, a, a, b, b) %}
        sum(units * {{ product }}) as product_{{ a }}__{{ b }},
        sum(abs(units * {{ product }})) as turnover_{{ a }}__{{ b }},
    {% endfor %}
    cast(sum(all_moves.units) as bigint) as units
from all_moves
inner join centres on {{ seqab.same('all_moves', 'centres', 'slice_key, size_class') }}
group by all_moves.slice_key, all_moves.size_class, all_moves.period

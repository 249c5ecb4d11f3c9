{{ config(materialized='ephemeral') }}

-- Each period's change in the count, sums and cross products of a key's size class, about a centre.
{% set metrics = ref('seqab_stg_metrics') %}
{% set enrollment = ref('seqab_int_enrollment') %}
{% set moves = ref('seqab_int_moves') %}
{% set result_keys = ref('seqab_int_result_keys') %}

{% set parts = seqab.parts(metrics) %}
{% set pairs = seqab.part_pairs(parts) %}

with result_keys as (
    select * from {{ result_keys }}
    where quantile is null
),

moves as (
    select result_keys.result_key, group_moves.*
    from ({{ seqab.by_segment(moves) }}) as group_moves
    inner join result_keys on {{ seqab.same('group_moves', 'result_keys', seqab.key_columns()) }}
),

-- Units enter with the initial value, and give it up when they first take on another.
initial_moves as (
    select result_keys.result_key, enrollment.period, coalesce(enrollment.units, 0) as units
    from result_keys
    left join ({{ seqab.by_segment(enrollment) }}) as enrollment
        on {{ seqab.same('result_keys', 'enrollment', 'experiment_id, segment, segment_value, arm, wait_us') }}
    union all
    select result_key, period, -units as units from moves
),

all_moves as (
    select
        result_key, size_class, period, units
        {% for part in parts %}, mean_{{ part }}{% endfor %}
        {% for a, b in pairs %}, cov_{{ a }}__{{ b }}{% endfor %}
    from moves
    union all
    select
        result_keys.result_key,
        {{ seqab.size_class(parts, 'result_keys.initial_') }} as size_class,
        initial_moves.period,
        initial_moves.units
        {% for part in parts %}, result_keys.initial_{{ part }}{% endfor %}
        {% for a, b in pairs %}, 0 as cov_{{ a }}__{{ b }}{% endfor %}
    from initial_moves
    inner join result_keys on initial_moves.result_key = result_keys.result_key
),

-- The mean nearest to 0: close to values that cluster far from 0, and never worse than no centre.
centred as (
    select
        {% for part in parts %}
            greatest(min(mean_{{ part }}) over class, least(max(mean_{{ part }}) over class, 0)) as centre_{{ part }},
        {% endfor %}
        *
    from all_moves
    window class as (partition by result_key, size_class)
)

select
    result_key,
    size_class,
    period,
    {% for part in parts %}
        min(centre_{{ part }}) as centre_{{ part }},
        sum(units * (mean_{{ part }} - centre_{{ part }})) as sum_{{ part }},
    {% endfor %}
    {% for a, b in pairs %}
        {% set product = '(cov_%s__%s + (mean_%s - centre_%s) * (mean_%s - centre_%s))' % (a, b, a, a, b, b) %}
        sum(units * {{ product }}) as product_{{ a }}__{{ b }},
        sum(abs(units * {{ product }})) as magnitude_{{ a }}__{{ b }},
    {% endfor %}
    cast(sum(units) as bigint) as units
from centred
group by result_key, size_class, period

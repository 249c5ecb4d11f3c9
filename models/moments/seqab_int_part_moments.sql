{{ config(materialized='ephemeral') }}

-- Each key's count, means and covariances at every look.
{% set metrics = ref('seqab_stg_metrics') %}
{% set class_changes = ref('seqab_int_class_changes') %}
{% set timelines = ref('seqab_int_timelines') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set result_keys = ref('seqab_int_result_keys') %}

{% set parts = seqab.parts(metrics) %}
{% set pairs = seqab.part_pairs(parts) %}

with changes as (
    select * from {{ class_changes }}
),

classes as (
    select distinct result_key, size_class {% for part in parts %}, centre_{{ part }}{% endfor %} from changes
),

running as (
    select
        classes.*,
        looks.look_us,
        {% for part in parts %}
            sum(changes.sum_{{ part }}) over so_far as sum_{{ part }},
        {% endfor %}
        {% for a, b in pairs %}
            sum(changes.product_{{ a }}__{{ b }}) over so_far as product_{{ a }}__{{ b }},
            sum(changes.magnitude_{{ a }}__{{ b }}) over so_far as magnitude_{{ a }}__{{ b }},
        {% endfor %}
        -- NULL while the class is empty, which also drops whatever rounding left in its sums.
        nullif({{ seqab.as_double('sum(changes.units) over so_far') }}, 0) as units
    from classes
    inner join {{ result_keys }} as result_keys on classes.result_key = result_keys.result_key
    inner join {{ seqab.looks(timelines, analyses) }} as looks on result_keys.experiment_id = looks.experiment_id
    left join changes
        on {{ seqab.same('classes', 'changes', 'result_key, size_class') }} and looks.period = changes.period
    window so_far as (
        partition by classes.result_key, classes.size_class order by looks.period rows unbounded preceding
    )
),

class_moments as (
    select
        result_key,
        size_class,
        look_us,
        {% for part in parts %}
            {% set mean = '(centre_%s + sum_%s / units)' % (part, part) %}
            {{ mean }} as mean_{{ part }},
            sum(units * {{ mean }}) over look / sum(units) over look as overall_{{ part }},
        {% endfor %}
        {% for a, b in pairs %}
            {{ seqab.above_noise(
                'product_%s__%s - sum_%s * (sum_%s / units)' % (a, b, a, b), 'magnitude_%s__%s' % (a, b)
            ) }} as scatter_{{ a }}__{{ b }},
        {% endfor %}
        units
    from running
    window look as (partition by result_key, look_us)
)

-- Scatter within the classes plus scatter between them (Chan, Golub and LeVeque).
select
    result_key,
    look_us,
    {% for part in parts %}
        min(overall_{{ part }}) as mean_{{ part }},
    {% endfor %}
    {% for a, b in pairs %}
        sum(scatter_{{ a }}__{{ b }} + units * (mean_{{ a }} - overall_{{ a }}) * (mean_{{ b }} - overall_{{ b }}))
        / nullif(sum(units) - 1, 0) as cov_{{ a }}__{{ b }},
    {% endfor %}
    coalesce(sum(units) filter (where size_class % 10 > 0), 0) as nonzero_units,
    coalesce(sum(units), 0) as units
from class_moments
group by result_key, look_us

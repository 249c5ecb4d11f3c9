{{ config(materialized=seqab.cte_or_table()) }}

-- The count, means and scatter of each result key's units in each stratum, at every look. Scatter is a sum of
-- products of deviations from the means.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set result_keys = ref('seqab_int_result_keys') %}
{% set key_moves = ref('seqab_int_key_moves') %}
{% set key_looks = ref('seqab_int_key_looks') %}

{% set parts, pairs = features.parts, seqab.part_pairs(features.parts) %}
{% set counts = seqab.part_unit_columns(parts) %}
{% set class = 'result_key, stratum, size_class' %}

-- A class is summed around its mean that is nearest to 0: close to values that cluster far from 0, and never worse
-- than no centre.
with centred as (
    select
        {% for part in parts %}
            {% set lowest, highest = '%s(mean_%s) over (partition by %s)' % ('min', part, class),
                '%s(mean_%s) over (partition by %s)' % ('max', part, class) %}
            case when {{ lowest }} > 0 then {{ lowest }} when {{ highest }} < 0 then {{ highest }} else 0 end
                as centre_{{ part }},
        {% endfor %}
        *
    from {{ key_moves }}
    where result_key in (
        select result_keys.result_key from {{ result_keys }} as result_keys
        where result_keys.quantile is null
    )
),

changes as (
    select
        {{ class }},
        look_number,
        {% for part in parts %}
            min(centre_{{ part }}) as centre_{{ part }},
            sum(units * (mean_{{ part }} - centre_{{ part }})) as sum_{{ part }},
        {% endfor %}
        {% for a, b in pairs %}
            {% set product = '(cov_%s__%s + (mean_%s - centre_%s) * (mean_%s - centre_%s))' % (a, b, a, a, b, b) %}
            sum(units * {{ product }}) as product_{{ a }}__{{ b }},
            sum(abs(units * {{ product }})) as magnitude_{{ a }}__{{ b }},
        {% endfor %}
        {% for count in counts %}
            sum({{ count }}) as {{ count }},
        {% endfor %}
        {{ seqab.as_double('sum(units)') }} as units
    from centred
    group by {{ class }}, look_number
),

classes as (
    select distinct {{ class }}, centre_{{ parts | join(', centre_') }} from changes
),

{% set so_far = 'partition by classes.result_key, classes.stratum, classes.size_class'
    ~ ' order by looks.look_number rows unbounded preceding' %}

running as (
    select
        classes.*,
        looks.look_number,
        {% for part in parts %}
            sum(changes.sum_{{ part }}) over ({{ so_far }}) as sum_{{ part }},
        {% endfor %}
        {% for a, b in pairs %}
            sum(changes.product_{{ a }}__{{ b }}) over ({{ so_far }}) as product_{{ a }}__{{ b }},
            sum(changes.magnitude_{{ a }}__{{ b }}) over ({{ so_far }}) as magnitude_{{ a }}__{{ b }},
        {% endfor %}
        {% for count in counts %}
            sum(changes.{{ count }}) over ({{ so_far }}) as {{ count }},
        {% endfor %}
        sum(changes.units) over ({{ so_far }}) as units
    from classes
    inner join {{ key_looks }} as looks on classes.result_key = looks.result_key
    left join changes on {{ seqab.same('classes', 'changes', class) }} and looks.look_number = changes.look_number
),

-- An empty class is left out, and with it whatever rounding left in its sums.
class_moments as (
    select
        result_key,
        stratum,
        look_number,
        {% for part in parts %}
            centre_{{ part }} + sum_{{ part }} / units as mean_{{ part }},
        {% endfor %}
        {% for a, b in pairs %}
            {{ seqab.above_noise(
                'product_%s__%s - sum_%s * (sum_%s / units)' % (a, b, a, b), 'magnitude_%s__%s' % (a, b)
            ) }} as scatter_{{ a }}__{{ b }},
        {% endfor %}
        -- The last digit of a size class is 0 exactly when the value is.
        case when mod(size_class, 10) > 0 then units else 0 end as nonzero_units,
        {{ (counts + ['units']) | join(', ') }}
    from running
    where units <> 0
)

{{ seqab.pooled('class_moments', 'result_key, stratum, look_number', parts) }}

-- A row for each key of the public tables: every arm in every segment value, even with no units.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set arms = ref('seqab_int_arms') %}
{% set slices = ref('seqab_int_slices') %}
{% set analyses = ref('seqab_int_analyses') %}

with segment_values as (
    select distinct experiment_id, segment, segment_value
    from {{ slices }}
    where segment = 'all' or units > 0
),

analyses as (
    select
        {% for part in features.parts %}
            {{ seqab.as_double(0) }} as {{ part }}_amount,
        {% endfor %}
        *
    from {{ analyses }}
),

result_keys as (
    select
        analyses.experiment_id,
        analyses.metric_id,
        segment_values.segment,
        segment_values.segment_value,
        arms.arm,
        analyses.wait_us,
        analyses.activation_metric is not null as has_activation,
        analyses.has_links,
        analyses.quantile,
        {{ seqab.is_per_event('analyses.aggregation') }} as is_per_event,
        analyses.applied_cap,
        analyses.denominator_event_name is not null as is_ratio,
        -- What a unit is worth before its first event: 0, unless a cap or floor moves it.
        {% for part in features.parts %}
            {{ seqab.clip_part(part, features) }} as unit_{{ part }},
        {% endfor %}
        analyses.cuped_us is not null as has_cuped
    from analyses
    inner join {{ arms }} as arms on analyses.experiment_id = arms.experiment_id
    inner join segment_values on analyses.experiment_id = segment_values.experiment_id
)

select
    *,
    {{ seqab.size_class(features) }} as size_class,
    cast(row_number() over (order by {{ seqab.key_columns() }}) as integer) as result_key
from result_keys

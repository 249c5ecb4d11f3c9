-- A row for each key of the public tables: every arm in every segment value, even with no units.
with segment_values as (
    select distinct experiment_id, segment, segment_value
    from ({{ seqab.by_segment(ref('seqab_int_enrollment')) }}) as enrollment
    where segment = 'all' or units > 0
),

slices as (
    select
        analyses.experiment_id,
        analyses.metric_id,
        segment_values.segment,
        segment_values.segment_value,
        arms.arm,
        analyses.wait_us,
        analyses.denominator_event_name is not null as is_ratio,
        -- What a unit is worth before its first event: 0, unless a cap or floor moves it.
        {% for part in seqab.parts() %}
            {{ seqab.part_value(part, 0, 0, 'analyses') }} as idle_{{ part }},
        {% endfor %}
        analyses.cuped_us is not null as has_cuped
    from {{ ref('seqab_int_analyses') }} as analyses
    inner join {{ ref('seqab_int_arms') }} as arms on analyses.experiment_id = arms.experiment_id
    inner join segment_values on analyses.experiment_id = segment_values.experiment_id
)

select
    *,
    cast(row_number() over (order by {{ seqab.key_columns() }}) as integer) as slice_key
from slices

-- The slices that each group of units is in: one for each segment. Values are summed by slice, so segments add to
-- the cost. Summed by group, which is a combination of all segment values, they would multiply it.
{% set enrollment = ref('seqab_int_enrollment') %}

{% set group = seqab.group_columns() %}
{% set segments = seqab.segments() %}

with unit_groups as (
    select group_key, {{ group }}, sum(exposed_units) as units
    from {{ enrollment }}
    where is_exposure
    group by group_key, {{ group }}
),

sliced as (
    {{ seqab.by_segment('unit_groups') }}
)

select
    group_key,
    experiment_id,
    arm,
    stratum,
    segment,
    segment_value,
    units,
    -- The overall rows share the slices of the first segment, since those add up to all units.
    cast(dense_rank() over (
        order by
            {% if segments %}
                case when segment = 'all' then {{ seqab.literal(segments[0].name) }} else segment end,
                case when segment = 'all' then segment_1 else segment_value end,
            {% endif %}
            experiment_id, arm, stratum
    ) as integer) as slice_key
from sliced

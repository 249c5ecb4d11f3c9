{{ config(materialized='ephemeral') }}

-- The enrollment by slice: how many units are exposed at each look, and how many start to count.
{% set enrollment = ref('seqab_int_enrollment') %}
{% set slices = ref('seqab_int_slices') %}

select
    slices.experiment_id,
    slices.segment,
    slices.segment_value,
    slices.arm,
    slices.stratum,
    enrollment.wait_us,
    {% for count in seqab.arm_counts() + ['entered_units'] %}
        sum(enrollment.{{ count }}) as {{ count }},
    {% endfor %}
    enrollment.look_number
from {{ enrollment }} as enrollment
inner join {{ slices }} as slices on enrollment.group_key = slices.group_key
group by
    slices.experiment_id, slices.segment, slices.segment_value, slices.arm, slices.stratum,
    enrollment.wait_us, enrollment.look_number

{% macro enrolled_units(enrollment) -%}
    select experiment_id, sum(units + multi_arm_units) as units
    from {{ enrollment }}
    where wait_us = 0
    group by experiment_id
{%- endmacro %}


{# Whether started_at leaves out over a tenth of all units. #}
{% macro leaves_out_many(early_units, enrolled_units) -%}
    (10 * {{ early_units }} > {{ early_units }} + coalesce({{ enrolled_units }}, 0))
{%- endmacro %}

{# Joins two rows of seqab_int_compared_moments: that of an `arm`, and that of the arm `other_name`, weighted for it. #}
{% macro faces(arm, other, other_name) -%}
    {{ seqab.same(arm, other, 'experiment_id, metric_id, segment, segment_value, look_at') }}
    and {{ other_name }} = {{ other }}.arm
    and case when {{ arm }}.other_arm = '' then '' else {{ arm }}.arm end = {{ other }}.other_arm
{%- endmacro %}

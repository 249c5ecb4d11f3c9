{#
  effect.cuped_slope: the slope of a value on its covariate, from the columns that start with `prefix`. It is 0
  where the covariate varies only in the last digits of its `size`, or explains everything.
#}
{% macro cuped_slope(prefix, size) -%}
    {%- set slope = '%scovariance / %scovariate_variance' % (prefix, prefix) -%}
    coalesce(case when sqrt(abs({{ prefix }}covariate_variance)) > 1e-12 * {{ size }} then case
        when {{ slope }} * {{ prefix }}covariance < (1 - 1e-12) * {{ prefix }}variance then {{ slope }}
    end end, 0)
{%- endmacro %}

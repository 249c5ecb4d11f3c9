{#
  Quantiles and percentile caps sort values into buckets that are 0.5% wide: number j holds (1.005^(j-1), 1.005^j].
  A bucket's id is j plus an offset that keeps it above 0, with the value's sign. Bucket 0 holds 0, and the values that
  are so small that they are most likely what rounding left of an order and its refund.
#}

{% macro bucket_offset() %}{{ return(5000) }}{% endmacro %}

{% macro bucket_log_width() %}{{ return('0.004987541511038968e0') }}{% endmacro %}


{# The allowance keeps a sum that is 1 but for rounding in the bucket of 1. #}
{% macro bucket_of(value) -%}
    case when abs({{ value }}) < 1e-9 then 0 else cast(
        sign({{ value }}) * ({{ seqab.bucket_offset() }} + ceil(ln(abs({{ value }})) / {{ seqab.bucket_log_width() }} - 1e-9))
        as integer
    ) end
{%- endmacro %}


{% macro bucket_edge(bucket, side) -%}
    {%- set is_inner = bucket ~ (' > 0' if side == 'lower' else ' < 0') -%}
    (sign({{ bucket }}) * exp(
        (abs({{ bucket }}) - {{ seqab.bucket_offset() }} - case when {{ is_inner }} then 1 else 0 end) * {{ seqab.bucket_log_width() }}
    ))
{%- endmacro %}


{# Whether `count` is at least this `share` of `total`. Without the allowance, 7 would not be 0.07 of 100. #}
{% macro reaches_share(count, share, total) -%}
    {{ count }} >= ({{ share }}) * {{ total }} - 1e-6
{%- endmacro %}

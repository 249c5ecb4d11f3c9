{#
  A uniform draw in [0, 1) that depends only on its arguments, so the shop is the same on every
  run and engine: 32 bits of an MD5.
#}
{% macro draw(label, first, second=0) -%}
    {%- set bits = "substr(md5(concat('" ~ label ~ "-', " ~ first ~ ", '-', " ~ second ~ ")), 1, 8)" -%}
    {%- if target.type == 'spark' -%}
        {%- set number = 'cast(conv(' ~ bits ~ ', 16, 10) as bigint)' -%}
    {%- elif target.type == 'postgres' -%}
        {%- set number = "cast(cast('x' || " ~ bits ~ ' as bit(32)) as bigint)' -%}
    {%- else -%}
        {%- set number = "cast('0x' || " ~ bits ~ ' as bigint)' -%}
    {%- endif -%}
    ({{ seqab.as_double(number) }} / 4294967296)
{%- endmacro %}


{# The shop's clock: days since Monday 2026-03-02, to the second. #}
{% macro shop_time(days) -%}
    {{ seqab.to_timestamp('(1772409600 + cast(floor((' ~ days ~ ') * 86400) as bigint)) * 1000000') }}
{%- endmacro %}

{#
  Steps are ordered by slot. That is the period, except that an incremental run splits each period
  into its settled part (even) and the rest (odd), and puts a unit's stored total first, at -1.
#}

{% macro slot_of(time_us, period_us, batch) -%}
    {%- set period = seqab.period_of(time_us, period_us) -%}
    {%- if seqab.keeps_state() -%}
        2 * {{ period }} + case when {{ time_us }} < {{ batch.settled_us }} then 0 else 1 end
    {%- else -%}
        {{ period }}
    {%- endif -%}
{%- endmacro %}


{% macro period_of_slot(slot) -%}
    cast({{ seqab.int_divide(slot, 2) if seqab.keeps_state() else slot }} as integer)
{%- endmacro %}


{% macro is_settled_slot(slot) -%}
    {{ slot ~ ' % 2 = 0' if seqab.keeps_state() else 'false' }}
{%- endmacro %}


{# Orders a unit's stored steps: it grows with every event. #}
{% macro events_so_far(table) -%}
    ({% for part in seqab.all_parts() %}{{ table }}.{{ part }}_count{{ ' + ' if not loop.last }}{% endfor %})
{%- endmacro %}

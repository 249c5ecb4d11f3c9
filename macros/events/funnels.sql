{#
  CTEs from the matched `details` to `in_funnel`, which has the events that count. Starting at the top of a funnel,
  each pass finds the unit's first event of one step among those at or after the first of the step before. An event
  that carries only a day lasts from `starts_us` to `ends_us`, so it is compared by day.
#}
{% macro funnel_ctes(details, depth, group_metrics, builds) %}
    {%- set columns = 'unit_key, stream_key, part, is_distinct, is_per_event, is_open, event_value, value_key' -%}
    {%- set firsts = [] -%}
    {%- for step in range(depth, 0, -1) %}
    {%- do firsts.append('first_' ~ step ~ '_us') %}
    {%- if loop.first %}
    funnel_from_{{ step + 1 }} as (
        select {{ columns }}, step, funnel_depth, starts_us, ends_us, counts_from_us, deadline_us, period_us
        from {{ details }}
        where funnel_depth > 0
        {{ seqab.stored_funnel_steps(details, group_metrics, builds) }}
    ),
    {%- endif %}

    funnel_from_{{ step }} as (
        select
            *,
            min(case
                when step = {{ step }} {% if not loop.first %}and (funnel_depth = {{ step }} or ends_us >= first_{{ step + 1 }}_us){% endif %}
                    then starts_us
            end) over (partition by unit_key, stream_key, part >= {{ seqab.part_number('pre_value') }}) as first_{{ step }}_us
        from funnel_from_{{ step + 1 }}
    ),
    {%- endfor %}

    in_funnel as (
        select {{ columns }}, counts_from_us, period from {{ details }}
        where funnel_depth = 0
        {%- if depth %}
        {#- An earlier step can come later in the day than an event that has no time of day. #}
        {%- set counts_from_us = 'greatest(counts_from_us, ' ~ firsts | join(', ') ~ ')' %}
        union all
        select {{ columns }}, {{ counts_from_us }} as counts_from_us, {{ seqab.period_of(counts_from_us, 'period_us') }} as period
        from funnel_from_1
        where step = 0 and ends_us >= first_1_us and {{ counts_from_us }} <= deadline_us
        {%- endif %}
    )
{%- endmacro %}

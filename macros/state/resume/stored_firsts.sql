{#
  A metric with no window must remember more than its totals: when a unit first reached each earlier step of a
  funnel, and which distinct values it has had. These firsts are rows of the steps that have a `first_us` and no period.
#}

{% macro first_columns() %}
    {{ return({'part': 'integer', 'step': 'integer', 'value_key': 'text', 'first_us': 'bigint'}) }}
{% endmacro %}


{% macro stores_firsts(features) %}
    {{ return(seqab.keeps_state() and (features.funnel_depth or features.has_distinct)) }}
{% endmacro %}


{# The stored firsts under this run's keys, as a subquery, or none. #}
{% macro stored_firsts(group_metrics, builds) %}
    {% set unit = seqab.state_unit_column() if builds %}
    {% set stored = seqab.stored_rows('steps', seqab.batch(), [unit]) if builds %}
    {% set rows %}
        select stored.{{ unit }} as unit_key, streams.stream_key, streams.funnel_depth, stored.part, stored.step, stored.value_key, stored.first_us
        from {{ stored }} as stored
        inner join {{ seqab.stream_builds(group_metrics, builds) }} as streams on stored.build_id = streams.build_id
        where stored.first_us is not null
    {% endset %}
    {{ return('(' ~ rows ~ ')' if stored else none) }}
{% endmacro %}


{# For the units that have new `details`, their stored steps, as events that are known to be in order. #}
{% macro stored_funnel_steps(details, group_metrics, builds) -%}
    {%- set stored = seqab.stored_firsts(group_metrics, builds) -%}
    {%- if stored -%}
        union all
        select
            stored.unit_key,
            stored.stream_key,
            stored.part,
            false as is_distinct,
            false as is_per_event,
            true as is_open,
            null as event_value,
            null as value_key,
            stored.step,
            stored.funnel_depth,
            stored.first_us as starts_us,
            {{ seqab.forever_us() }} as ends_us,
            null as counts_from_us,
            null as deadline_us,
            null as period_us
        from {{ stored }} as stored
        inner join (select distinct unit_key, stream_key from {{ details }} where funnel_depth > 0) as active
            on {{ seqab.same('stored', 'active', 'unit_key, stream_key') }}
        where stored.step > 0
    {%- endif -%}
{%- endmacro %}


{% macro without_stored_values(first_values, group_metrics, builds) -%}
    {%- set stored = seqab.stored_firsts(group_metrics, builds) -%}
    {%- if not stored %}{{ return(first_values) }}{% endif -%}
    {{ first_values }} as candidates
    where not exists (
        select 1 from {{ stored }} as stored
        where {{ seqab.same('stored', 'candidates', 'unit_key, stream_key, part, value_key') }}
    )
{%- endmacro %}


{# The firsts that settle in this run, as more rows of seqab_int_steps. #}
{% macro firsts_to_store(parts, totals, features) -%}
    {%- if not seqab.stores_firsts(features) %}{{ return('') }}{% endif -%}
    {%- set extras, settled_us = seqab.extra_step_columns(features), seqab.batch().settled_us -%}
    {%- if features.has_distinct %}
        union all
        select {{ seqab.step_columns(parts, totals, extras, {'part': 'part', 'step': 0, 'value_key': 'value_key', 'first_us': 'first_us'}) }}
        from new_values
        where is_open and first_us < {{ settled_us }}
    {%- endif %}
    {%- if features.funnel_depth %}
        {%- set first_us -%}
            min(case step {%- for step in range(1, features.funnel_depth + 1) %} when {{ step }} then first_{{ step }}_us{% endfor %} end)
        {%- endset %}
        union all
        select {{ seqab.step_columns(parts, totals, extras, {'part': 0, 'step': 'step', 'first_us': first_us}) }}
        from funnel_from_1
        where is_open and step > 0
        group by unit_key, stream_key, step
        {#- A step that is stored already has a row with no counts_from_us. #}
        having count(counts_from_us) = count(*) and {{ first_us }} < {{ settled_us }}
    {%- endif %}
{%- endmacro %}

{# How a source's rows meet seqab_stg_links. #}

{#
  The links of a busy id are cut into blocks of time, and a row meets only those of its own block. Otherwise each
  event of a shared device would be compared with all of its logins. Any other id has only block 0.
#}
{% macro link_block(time_us, first_us, last_us, block_us) -%}
    {%- set within_us = seqab.least(seqab.greatest(time_us, first_us), last_us) -%}
    coalesce({{ seqab.int_divide('(%s - %s)' % (within_us, first_us), block_us) }}, 0)
{%- endmacro %}


{# The time as of which a row is linked: for one that carries only a day, the end of that day. #}
{% macro linked_as_of_us(input, precision) %}
    {% set time_us = seqab.read_time_us(input.time) %}
    {% set day_end_us = '(%s + %d)' % (seqab.day_start_us(time_us), seqab.day_us() - 1) %}
    {% if precision == 'exact' %}
        {{ return(time_us) }}
    {% elif precision == 'day' or input.time.kind == 'date' or seqab.are_all_on_midnight(input.name, input.relation, time_us) %}
        {{ return(day_end_us) }}
    {% endif %}
    {{ return('case when %s then %s else %s end' % (seqab.read_is_date(input.time), day_end_us, time_us)) }}
{% endmacro %}


{#
  The rows of an `input`, each beside the link that every route of its `selections` finds for it. Each selection is
  given `linked_ids` and `logged_ids` for selected_cells.
#}
{% macro linked_rows(input, selections, links, as_integer, has_integer_links) -%}
    {%- set joins = {} -%}
    {%- for selection in selections if selection.routes -%}
        {%- do selection.update(linked_ids=[], logged_ids=[]) -%}
        {%- for route in selection.routes -%}
            {%- set time_us = seqab.linked_as_of_us(input, selection.precision) if route.is_timed else 0 -%}
            {%- set alias = joins.setdefault((route.number, time_us), ('seqab_link_%d' % joins | length, route))[0] -%}
            {%- set own_id = seqab.as_type(seqab.hash_of([route.column.sql]), 'bigint' if as_integer else 'text') -%}
            {%- do selection.linked_ids.append(alias ~ '_to_id') -%}
            {%- do selection.logged_ids.append(alias ~ '_to_id' if route.is_timed else own_id) -%}
        {%- endfor -%}
    {%- endfor -%}

    (
        select
            {%- for (_, time_us), (alias, route) in joins.items() %}
            {{ seqab.read_unit_id(route.column, has_integer_links) }} as {{ alias }}_id,
            {{ time_us }} as {{ alias }}_us,
            {%- endfor %}
            *
        from {{ input.relation }} as own_rows
    ) as input_rows
    {%- for alias, route in joins.values() %}
    {%- set is_busy = 'route = %d and block_us is not null' % route.number %}
    {%- set has_blocks = seqab.has_row(links, is_busy) %}
    {%- if has_blocks %}
    left join (
        select distinct from_id as {{ alias }}_busy_id, first_us as {{ alias }}_first_us, last_us as {{ alias }}_last_us, block_us as {{ alias }}_block_us
        from {{ links }}
        where {{ is_busy }}
    ) as {{ alias }}_busy on {{ alias }}_id = {{ alias }}_busy_id
    {%- endif %}
    left join (
        select {% for column in ['from_id', 'block', 'from_us', 'until_us', 'to_id'] %}{{ column }} as {{ alias }}_{{ column }}{{ ', ' if not loop.last }}{% endfor %}
        from {{ links }}
        where route = {{ route.number }}
    ) as {{ alias }} on {{ alias }}_id = {{ alias }}_from_id
        {%- if has_blocks %}
        and {{ seqab.link_block(alias ~ '_us', alias ~ '_first_us', alias ~ '_last_us', alias ~ '_block_us') }} = {{ alias }}_block
        {%- endif %}
        {%- if route.is_timed %}
        and {{ alias }}_us >= {{ alias }}_from_us and {{ alias }}_us < {{ alias }}_until_us
        {%- endif %}
    {%- endfor %}
{%- endmacro %}

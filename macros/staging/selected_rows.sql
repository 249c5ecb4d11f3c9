{#
  The staged rows of an input's `selections`, from one scan. Each id, filter and value is read once for a row, which
  is then repeated for every selection that it passes.
#}
{% macro selected_rows(input, selections, pruning, as_integer) -%}
    {%- set choices = {'unit_id': [], 'passes': [], 'event_value': [], 'value_text': [], 'value_key': []} -%}
    {%- set picks = [] -%}
    {%- for selection in selections -%}
        {%- set pick = [seqab.literal(selection.name), seqab.as_text(seqab.literal(selection.counted_as) if selection.counted_as else 'null')] -%}
        {%- for name, sql in seqab.selected_cells(input, selection, as_integer).items() -%}
            {%- if sql not in choices[name] %}{% do choices[name].append(sql) %}{% endif -%}
            {%- do pick.append(choices[name].index(sql)) -%}
        {%- endfor -%}
        {%- do picks.append(pick) -%}
    {%- endfor -%}
    {%- set picked = {} -%}
    {%- for name, options in choices.items() -%}
        {%- set sql -%}
            {%- if options | length == 1 -%}
                {{ name }}_0
            {%- else -%}
                case picks.{{ name }} {%- for _ in options %} when {{ loop.index0 }} then {{ name }}_{{ loop.index0 }}{% endfor %} end
            {%- endif -%}
        {%- endset -%}
        {%- do picked.update({name: sql}) -%}
    {%- endfor -%}

    select
        {{ picked.unit_id }} as unit_id,
        picks.event_name,
        event_us,
        is_date,
        time_text,
        {%- for name in ['event_value', 'value_text', 'value_key'] %}
        {{ picked[name] }} as {{ name }},
        {%- endfor %}
        {{ pruning | join(', ') }},
        picks.counted_as
    from (
        select
            {%- for name, options in choices.items() %}
            {%- for sql in options %}
            {{ sql }} as {{ name }}_{{ loop.index0 }},
            {%- endfor %}
            {%- endfor %}
            {%- for name, sql in pruning.items() %}
            {{ sql }} as {{ name }},
            {%- endfor %}
            {{ seqab.read_time_us(input.time) }} as event_us,
            {{ seqab.read_is_date(input.time) }} as is_date,
            {{ seqab.read_time_text(input.time) }} as time_text
        from {{ input.relation }} as input_rows
        {%- if selections[0].event_name %}
        where {{ seqab.read_text(input.columns.event_name) }} in {{ seqab.text_list(selections | map(attribute='event_name') | list) }}
        {%- endif %}
    ) as cells
    cross join (
        values {%- for pick in picks %}
        ({{ pick | join(', ') }}){{ ',' if not loop.last }}
        {%- endfor %}
    ) as picks (event_name, counted_as, {{ choices | join(', ') }})
    where {{ picked.passes }}
{%- endmacro %}


{% macro selected_cells(input, selection, as_integer) %}
    {% set ids, conditions = [], [selection.filter or 'true'] %}
    {% for column in selection.ids %}{% do ids.append(seqab.read_unit_id(column, as_integer)) %}{% endfor %}
    {% if selection.event_name %}
        {% do conditions.append(seqab.read_text(input.columns.event_name) ~ ' = ' ~ seqab.literal(selection.event_name)) %}
    {% endif %}
    {% set number = seqab.read_number(selection.number) %}
    {% if selection.get('event_cap') is not none %}
        {% set cap = seqab.as_double(seqab.literal(selection.event_cap)) %}
        {% set number = 'case when %s and %s > %s then %s else %s end' % (seqab.is_finite(number), number, cap, cap, number) %}
    {% endif %}
    {{ return({
        'unit_id': ids[0] if ids | length == 1 else 'coalesce(' ~ ids | join(', ') ~ ')',
        'passes': '(' ~ conditions | join(' and ') ~ ')',
        'event_value': number,
        'value_text': seqab.read_number_text(selection.number),
        'value_key': seqab.read_key(selection.key) if selection.key else seqab.as_text('null'),
    }) }}
{% endmacro %}

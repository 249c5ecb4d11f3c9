{#
  The staged rows of an input's `selections`, from one scan. Each id, filter and value is read once for a row, which
  is then repeated only for the filters that it passes. The selection with no name keeps the rows' own.
  `rows` is what to select from, if that is more than the input.
#}
{% macro selected_rows(input, selections, pruning, as_integer, rows=none) -%}
    {#- Selections share most of their SQL, so each piece gets a number, by which they pick it. #}
    {%- set pieces, picks = {'passes': {}, 'unit_id': {}, 'event_value': {}, 'value_text': {}, 'value_key': {}}, [] -%}
    {%- set equalities = {} -%}
    {%- do pieces.update({'logged_id': {}} if seqab.has_untimed_links() else {}) -%}
    {%- for selection in selections -%}
        {%- set pick = [] -%}
        {%- for name in [selection.name, selection.counted_as] %}{% do pick.append(seqab.as_text(seqab.literal(name) if name else 'null')) %}{% endfor -%}
        {%- for name, sql in seqab.selected_cells(input, selection, as_integer).items() if name in pieces -%}
            {%- do pick.append(pieces[name].setdefault(sql, pieces[name] | length)) -%}
        {%- endfor -%}
        {%- do picks.append(pick) -%}
        {%- do equalities.update({pick[2]: selection.equality}) -%}
    {%- endfor -%}

    {%- set cells -%}
        (
            select
                {%- for name, numbers in pieces.items() if name != 'passes' %}
                {%- for sql, number in numbers.items() %}
                {{ sql }} as {{ name }}_{{ number }},
                {%- endfor %}
                {%- endfor %}
                {%- for name, sql in pruning.items() %}
                {{ sql }} as {{ name }},
                {%- endfor %}
                {{ seqab.read_time_us(input.time) }} as event_us,
                {{ seqab.read_is_date(input.time) }} as is_date,
                {{ seqab.read_time_text(input.time) }} as time_text,
                {{ seqab.read_text(input.columns.event_name if not selections[0].name else none) }} as own_name,
                {{ seqab.passed_filters(pieces.passes, equalities) }} as passed_filters
            from {{ rows or input.relation ~ ' as input_rows' }}
        )
    {%- endset -%}
    {%- set is_one = picks | length == 1 -%}
    {%- set name, counted_as = picks[0][:2] if is_one else ('literals.event_name', 'literals.counted_as') -%}

    select
        {%- for name, numbers in pieces.items() if name != 'passes' %}
        {%- if numbers | length == 1 %}
        {{ name }}_0 as {{ name }},
        {%- else %}
        case literals.{{ name }} {%- for number in numbers.values() %} when {{ number }} then {{ name }}_{{ number }}{% endfor %} end as {{ name }},
        {%- endif %}
        {%- endfor %}
        {%- if selections[0].name %}
        {#- With no other term, a test of the name is made once for each selection, and not for each row. #}
        {{ name }} as event_name,
        {{ counted_as }} as counted_as,
        {%- else %}
        coalesce({{ name }}, own_name) as event_name,
        case when {{ name }} is null then own_name else {{ counted_as }} end as counted_as,
        {%- endif %}
        event_us,
        is_date,
        time_text,
        {{ pruning | join(', ') }}
    {#- An input's first selection has no filter. #}
    {%- if is_one %}
    from {{ cells }} as cells
    {%- else %}
    from ({{ seqab.with_elements(cells, 'passed_filters', 'passed_filter') }}) as passed
    inner join {{ seqab.values_of(['event_name', 'counted_as'] + pieces | list, picks) }} on passed.passed_filter = literals.passes
    {%- endif %}
{%- endmacro %}


{#
  An array that has the number of each filter that the row passes, and NULLs. Filters that ask for different values of
  one column cannot both hold, so they share one element, and a row is tested only until it passes one of them.
#}
{% macro passed_filters(numbers, equalities) %}
    {% set branches, times_asked, elements = {}, {}, [] %}
    {% for sql, number in numbers.items() %}
        {% set equality = equalities[number] or (none, number) %}
        {% do times_asked.update({equality: times_asked.get(equality, 0) + 1}) %}
        {% set element = (equality[0], times_asked[equality]) if equalities[number] else number %}
        {% do branches.setdefault(element, []).append('when %s then %d' % (sql, number)) %}
    {% endfor %}
    {% for whens in branches.values() %}{% do elements.append('case %s end' % whens | join('\n')) %}{% endfor %}
    {{ return(seqab.array_of(elements)) }}
{% endmacro %}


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
        'passes': '(' ~ conditions | join(' and ') ~ ')',
        'unit_id': seqab.first_of(ids + selection.get('linked_ids', [])),
        'event_value': number,
        'value_text': seqab.read_number_text(selection.number),
        'value_key': seqab.read_key(selection.key) if selection.key else seqab.as_text('null'),
        'logged_id': seqab.first_of(ids + selection.get('logged_ids', [])),
    }) }}
{% endmacro %}


{% macro first_of(values) %}{{ return(values[0] if values | length == 1 else 'coalesce(' ~ values | join(', ') ~ ')') }}{% endmacro %}


{% macro has_untimed_links() %}
    {{ return(seqab.table_settings('identities').values() | rejectattr('linked_at') | list | length > 0) }}
{% endmacro %}

{{ config(enabled=seqab.has_input('attributes'), materialized=seqab.internal('view')) }}

-- depends_on: {{ ref('seqab_int_run') }}
-- The rows of the tables of attributes, once for each of their id columns. A row has NULL in other tables' segments.
{% set as_integer = seqab.has_integer_ids(seqab.input('exposures'), seqab.input('events')) %}
{% set segments = seqab.segments() | selectattr('table') | list %}

{% set types = {'table_name': 'text', 'unit_type': 'text', 'unit_id': 'bigint' if as_integer else 'text'} %}
{% do types.update(dict.fromkeys(segments | map(attribute='column'), 'text')) %}

{{ seqab.literal_rows(dict(types, from_us='bigint', until_us='bigint', unreadable_time='text'), []) }}
{% for name, own in seqab.table_settings('attributes').items() if name in segments | map(attribute='table') %}
    {% set ids, times = seqab.id_names(own.unit_id), [own.valid_from, own.valid_to] %}
    {% set listed = segments | selectattr('table', 'eq', name) | map(attribute='name') | list %}
    {% set needed = ids.values() | list + times | select | map('string') | list + listed %}
    {% set input = seqab.input('attributes.' ~ name, needed) %}
    {% set valid_from = input.columns.get(own.valid_from | lower) if own.valid_from %}
    {% set valid_to = input.columns.get(own.valid_to | lower) if own.valid_to %}
    {% for type, column in ids.items() %}
        union all
        select
            {{ seqab.literal(name) }} as table_name,
            {{ seqab.literal(type) }} as unit_type,
            {{ seqab.read_unit_id(input.columns[column | lower], as_integer) }} as unit_id,
            {% for segment in segments %}
                {{ seqab.read_name(input.columns[segment.name | lower] if segment.table == name) }}
                    as {{ segment.column }},
            {% endfor %}
            coalesce({{ seqab.read_time_us(valid_from) }}, -{{ seqab.forever_us() }}) as from_us,
            coalesce({{ seqab.read_time_us(valid_to) }}, {{ seqab.forever_us() }}) as until_us,
            case
                {% for time in [valid_from, valid_to] %}
                    when {{ seqab.read_time_us(time) }} is null and {{ seqab.read_time_text(time) }} is not null
                        then {{ seqab.read_time_text(time) }}
                {% endfor %}
            end as unreadable_time
        from {{ input.relation }} as attributes
    {% endfor %}
{% endfor %}

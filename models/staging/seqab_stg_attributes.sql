{{ config(enabled=seqab.has_input('attributes'), materialized=seqab.internal('view')) }}

-- depends_on: {{ ref('seqab_int_run') }}
-- The rows of the tables of attributes, once for each of their id columns. A row has NULL in other tables' segments.
{% set as_integer = seqab.has_integer_ids(seqab.input('exposures'), seqab.input('events')) %}
{% set columns = seqab.segments() | selectattr('table') | map(attribute='column') | list %}

{% set types = {'table_name': 'text', 'unit_type': 'text', 'unit_id': 'bigint' if as_integer else 'text'} %}
{% do types.update(dict.fromkeys(columns, 'text')) %}

{{ seqab.literal_rows(dict(types, from_us='bigint', until_us='bigint', unreadable_time='text'), []) }}
{% for table in seqab.attribute_inputs() if not table.error %}
    {% for type, id in table.ids.items() %}
        union all
        select
            {{ seqab.literal(table.label) }} as table_name,
            {{ seqab.literal(type) }} as unit_type,
            {{ seqab.read_unit_id(id, as_integer) }} as unit_id,
            {% for column in columns %}
                {{ seqab.read_name(table.segments.get(column)) }} as {{ column }},
            {% endfor %}
            coalesce({{ seqab.read_time_us(table.times.from) }}, -{{ seqab.forever_us() }}) as from_us,
            coalesce({{ seqab.read_time_us(table.times.until) }}, {{ seqab.forever_us() }}) as until_us,
            case
                {% for time in table.times.values() %}
                    when {{ seqab.read_time_us(time) }} is null and {{ seqab.read_time_text(time) }} is not null
                        then {{ seqab.read_time_text(time) }}
                {% endfor %}
            end as unreadable_time
        from {{ table.relation }} as attributes
    {% endfor %}
{% endfor %}

{{ config(enabled=seqab.has_input('identities'), materialized=seqab.internal('view')) }}

-- The rows of the identity tables, once for each route that some source needs.
{% set inputs = seqab.event_inputs(ref('seqab_stg_experiments')) %}
{% set as_integer = seqab.has_integer_ids(seqab.input('exposures'), inputs.seqab_events) %}

{% set routes = seqab.usable_routes(inputs) %}
{% set has_integer_links = seqab.has_integer_links(routes) %}

{{ seqab.literal_rows({
    'route': 'integer', 'table_name': 'text', 'from_type': 'text', 'to_type': 'text', 'is_timed': 'boolean',
    'from_id': 'bigint' if has_integer_links else 'text', 'to_id': 'bigint' if as_integer else 'text',
    'linked_us': 'bigint',
}, []) }}
{% for route in routes | unique(attribute='number') %}
    {% for table in route.tables %}
        union all
        select
            {{ route.number }} as route,
            {{ seqab.literal(table.label) }} as table_name,
            {{ seqab.literal(route.from_type) }} as from_type,
            {{ seqab.literal(route.to_type) }} as to_type,
            {{ route.is_timed | lower }} as is_timed,
            {{ seqab.read_unit_id(table.ids[route.from_type], has_integer_links) }} as from_id,
            {{ seqab.read_unit_id(table.ids[route.to_type], as_integer) }} as to_id,
            {{ seqab.read_time_us(table.time) if route.is_timed else -seqab.forever_us() }} as linked_us
        from {{ table.relation }} as links
    {% endfor %}
{% endfor %}

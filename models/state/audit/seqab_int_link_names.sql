{{ config(enabled=seqab.keeps_state() and seqab.has_input('identities'), materialized='ephemeral') }}

-- The timed links that are staged, whether or not they have a row.
{% set inputs = seqab.event_inputs(ref('seqab_stg_experiments')) %}

{% set rows = [] %}
{% for route in seqab.usable_routes(inputs) | unique(attribute='number') if route.is_timed %}
    {% for table in route.tables %}{% do rows.append(dict(route, table_name=table.label)) %}{% endfor %}
{% endfor %}

select {{ seqab.link_name() }} as name, 'links of "' || table_name || '"' as label, to_type
from ({{ seqab.literal_rows({'table_name': 'text', 'from_type': 'text', 'to_type': 'text'}, rows) }}) as routes

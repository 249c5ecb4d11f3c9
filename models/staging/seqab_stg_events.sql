{{ config(materialized=seqab.internal('view')) }}

-- The rows of seqab_events as they are, and every selection that the metrics make from them or from a source.
-- A row has unit_id, event_name, event_us, is_date, event_value and value_key, the texts that its time and value were
-- read from, and raw times to prune by. `counted_as` is a name for it that no edit to a metric changes, or NULL for a
-- further copy of it. `logged_id` is its id as far as that does not depend on links that have no time.
{% set experiments = ref('seqab_stg_experiments') %}
{% set links = ref('seqab_stg_links') if seqab.has_input('identities') %}
{% set inputs = seqab.event_inputs(experiments) %}
{% set exposures = seqab.input('exposures') %}
{% set selections = seqab.resolve_metrics(seqab.config_input('metrics'), inputs, exposures).selections.values() %}

{% set events, all_inputs = inputs.seqab_events, inputs.values() | list %}
{% set as_integer = seqab.has_integer_ids(exposures, events) %}
{% set as_they_are = {'name': '', 'ids': [events.columns.unit_id], 'number': events.columns.event_value} %}
{% set sources = ['seqab_events'] + selections | map(attribute='source') | list %}

{% for name, input in inputs.items() if name in sources %}
    {% set own = ([as_they_are] if loop.first else []) + selections | selectattr('source', 'eq', name) | list %}
    {% set rows = seqab.linked_rows(input, own, links, as_integer, seqab.has_integer_links(seqab.usable_routes(inputs)))
        if own | selectattr('routes') | list %}
    {{ 'union all' if not loop.first }}
    {{ seqab.selected_rows(input, own, seqab.pruning_columns(input, all_inputs), as_integer, rows) }}
{% endfor %}

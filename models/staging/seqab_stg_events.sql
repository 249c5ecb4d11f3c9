{{ config(materialized=seqab.internal('view')) }}

-- depends_on: {{ ref('seqab_int_run') }}
-- The rows of seqab_events as they are, and then every selection that the metrics make from them or from a source.
{% set inputs = seqab.event_inputs() %}
{% set exposures = seqab.input('exposures') %}
{% set selections = seqab.resolve_metrics(seqab.config_input('metrics'), inputs, exposures).selections.values() %}

{% set events, all_inputs = inputs.seqab_events, inputs.values() | list %}
{% set as_integer = seqab.has_integer_ids(exposures, events) %}

select
    {{ seqab.read_unit_id(events.columns.unit_id, as_integer) }} as unit_id,
    {{ seqab.read_text(events.columns.event_name) }} as event_name,
    {{ seqab.read_time_us(events.time) }} as event_us,
    {{ seqab.read_is_date(events.time) }} as is_date,
    {{ seqab.read_time_text(events.time) }} as time_text,
    {{ seqab.read_number(events.columns.event_value) }} as event_value,
    {{ seqab.read_number_text(events.columns.event_value) }} as value_text,
    {{ seqab.as_text('null') }} as value_key,
    {% for name, value in seqab.pruning_columns(events, all_inputs).items() %}
        {{ value }} as {{ name }},
    {% endfor %}
    -- A name for the row that no edit to a metric changes, or NULL for a further copy of it.
    {{ seqab.read_text(events.columns.event_name) }} as counted_as
from {{ events.relation }} as events
{% for source, own in selections | groupby('source', case_sensitive=true) %}
    union all
    {{ seqab.selected_rows(inputs[source], own, seqab.pruning_columns(inputs[source], all_inputs), as_integer) }}
{% endfor %}

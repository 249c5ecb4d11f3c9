-- depends_on: {{ ref('seqab_int_run') }}
{% set experiments = ref('seqab_stg_experiments') %}
{% set input, inputs = seqab.config_input('metrics'), seqab.event_inputs(experiments) %}
{% set resolved = seqab.resolve_metrics(input, inputs, seqab.input('exposures')) %}

{% set types = dict.fromkeys([
    'metric_id', 'unit_type', 'error_code', 'error', 'pair_error_code', 'pair_error', 'overlap_name', 'shared_name',
], 'text') %}
{% set flags = ['was_compared_otherwise', 'is_linked', 'is_linked_by_time'] %}
{% set doubts = ['misfit_name', 'ordered_digits', 'backslash_pattern'] + flags %}
{% for name in ['event_name', 'unfiltered_name', 'source', 'time_kind'] + doubts %}
    {% do types.update(dict.fromkeys([name, 'denominator_' ~ name], 'boolean' if name in flags else 'text')) %}
{% endfor %}
{% set events_are_single = inputs.seqab_events.columns.get('event_value', {}).get('is_single', false) %}
{% set events_time_kind = seqab.as_time_kind((inputs.seqab_events.time or {}).kind) %}

with cells as (
    {{ seqab.read_config(input) }}
),

metrics as (
    select *, count(*) over (partition by metric_id) as copies from cells
),

resolved as (
    {{ seqab.literal_rows(dict(types, funnel_depth='integer', is_single='boolean'), resolved.rows) }}
)

select
    metrics.metric_id,
    resolved.unit_type is not null as has_unit_types,
    coalesce(resolved.unit_type, '') as unit_type,
    {% for side, default in {'': 'metric_id', 'denominator_': 'denominator_source'}.items() %}
        {% for name in ['event_name', 'unfiltered_name'] %}
            coalesce(resolved.{{ side ~ name }}, metrics.{{ side }}event_name, metrics.{{ default }})
                as {{ side ~ name }},
        {% endfor %}
        {% for name in ['source'] + doubts %}
            resolved.{{ side ~ name }},
        {% endfor %}
        coalesce(resolved.{{ side }}time_kind, '{{ events_time_kind }}') as {{ side }}time_kind,
        metrics.{{ side }}aggregation,
        metrics.{{ side }}value_column,
        substr(metrics.{{ side }}filter, 1, 200) as {{ side }}filter_text,
        metrics.{{ side }}event_name as {{ side }}given_event_name,
        lower(metrics.{{ side }}source) as {{ side }}given_source,
    {% endfor %}
    {% for name in ['after_metric', 'cap', 'floor', 'event_cap', 'at_least', 'cap_percentile', 'quantile'] %}
        metrics.{{ name }},
    {% endfor %}
    coalesce(resolved.is_single, resolved.source is null and {{ events_are_single | lower }}) as is_single,
    resolved.overlap_name,
    resolved.shared_name,
    metrics.higher_is_better,
    metrics.event_precision,
    cast(round(metrics.delay_hours * {{ seqab.hour_us() }}) as bigint) as delay_us,
    cast(round(metrics.window_hours * {{ seqab.hour_us() }}) as bigint) as window_us,
    cast(round(metrics.cuped_days * {{ seqab.day_us() }}) as bigint) as cuped_us,
    coalesce(resolved.funnel_depth, 0) as funnel_depth,
    resolved.error_code,
    resolved.error,
    resolved.pair_error_code,
    resolved.pair_error,
    metrics.problem,
    metrics.copies
from metrics
left join resolved on metrics.metric_id = resolved.metric_id

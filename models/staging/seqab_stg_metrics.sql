-- depends_on: {{ ref('seqab_int_run') }}
{% set input = seqab.config_input('metrics') %}
{% set resolved = seqab.resolve_metrics(input, seqab.event_inputs(), seqab.input('exposures')) %}
{% set experiments = ref('seqab_stg_experiments') %}

{% set steps = seqab.step_sides(resolved.depth) %}
{% set types = dict.fromkeys(
    ['metric_id', 'unit_type', 'error_code', 'error', 'pair_error_code', 'pair_error'], 'text'
) %}
{% for side in ['', 'denominator_'] + steps %}
    {% for name in seqab.side_names() %}{% do types.update({side ~ name: 'text'}) %}{% endfor %}
{% endfor %}
{% for step in steps %}
    {% do types.update({step ~ 'metric_id': 'text', step ~ 'event_precision': 'text'}) %}
    {% do types.update({step ~ 'delay_hours': 'double', step ~ 'window_hours': 'double'}) %}
{% endfor %}

with cells as (
    {{ seqab.read_config(input) }}
),

metrics as (
    select *, count(*) over (partition by metric_id) as copies from cells
),

resolved as (
    {{ seqab.literal_rows(types, resolved.rows) }}
)

select
    metrics.metric_id,
    resolved.unit_type,
    {% for side, default in {'': 'metric_id', 'denominator_': 'denominator_source'}.items() %}
        {% for name in ['event_name', 'origin'] %}
            coalesce(resolved.{{ side ~ name }}, metrics.{{ side }}event_name, metrics.{{ default }})
                as {{ side ~ name }},
        {% endfor %}
        resolved.{{ side }}source,
        resolved.{{ side }}time_kind,
        metrics.{{ side }}aggregation,
        metrics.{{ side }}value_column,
        substr(metrics.{{ side }}filter, 1, 200) as {{ side }}filter_text,
        metrics.{{ side }}event_name as {{ side }}given_event_name,
        lower(metrics.{{ side }}source) as {{ side }}given_source,
    {% endfor %}
    {% for step in steps %}
        {% for name in seqab.side_names() + ['metric_id', 'event_precision'] %}
            resolved.{{ step ~ name }},
        {% endfor %}
        {% for name in ['delay', 'window'] %}
            cast(round(resolved.{{ step ~ name }}_hours * {{ seqab.hour_us() }}) as bigint) as {{ step ~ name }}_us,
        {% endfor %}
    {% endfor %}
    {% for name in ['after_metric', 'cap', 'floor', 'event_cap', 'at_least', 'cap_percentile', 'quantile'] %}
        metrics.{{ name }},
    {% endfor %}
    metrics.higher_is_better,
    metrics.event_precision,
    cast(round(metrics.delay_hours * {{ seqab.hour_us() }}) as bigint) as delay_us,
    cast(round(metrics.window_hours * {{ seqab.hour_us() }}) as bigint) as window_us,
    cast(round(metrics.cuped_days * {{ seqab.day_us() }}) as bigint) as cuped_us,
    {{ resolved.depth }} as funnel_depth,
    resolved.error_code,
    resolved.error,
    resolved.pair_error_code,
    resolved.pair_error,
    metrics.problem,
    metrics.copies
from metrics
left join resolved on metrics.metric_id = resolved.metric_id
where
    coalesce(resolved.unit_type, '') = ''
    or resolved.unit_type in (select lower(experiments.unit_type) from {{ experiments }} as experiments)

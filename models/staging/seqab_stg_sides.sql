-- The kinds of event that each metric reads: its own, its denominator's, and those before it in a funnel.
{% set experiments = ref('seqab_stg_experiments') %}
{% set input, exposures = seqab.config_input('metrics'), seqab.input('exposures') %}
{% set resolved = seqab.resolve_metrics(input, seqab.event_inputs(experiments), exposures) %}
{% set metrics = ref('seqab_stg_metrics') %}

{% set of_sides = [
    'event_name', 'unfiltered_name', 'source', 'time_kind', 'value_column', 'misfit_name', 'ordered_digits',
    'backslash_pattern', 'was_compared_otherwise', 'is_linked', 'is_linked_by_time',
] %}

with own_sides as (
    {% for side in ['', 'denominator_'] %}
        select
            metric_id,
            unit_type,
            has_unit_types,
            {{ loop.last }} as is_denominator,
            {% for name in of_sides + ['aggregation'] %}
                {{ side ~ name }} as {{ name }},  -- noqa: AL09
            {% endfor %}
            coalesce(
                'rows of source "' || {{ side }}source || '"', 'events named "' || {{ side }}unfiltered_name || '"'
            ) as unfiltered_label,
            coalesce(' that pass the filter "' || {{ side }}filter_text || '"', '') as filter_label,
            {{ seqab.as_text('null') ~ ' as' if side }} overlap_name,
            -- A count can read the rows of a sum with the same filter, and so share its stream.
            {{ 'denominator_event_name' if side else 'coalesce(shared_name, event_name)' }} as shared_name,
            event_precision,
            delay_us,
            window_us
        from {{ metrics }}
        where {{ side }}event_name is not null
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

funnels as (
    {{ seqab.literal_rows({'metric_id': 'text', 'funnel_level': 'integer', 'earlier_id': 'text'}, resolved.funnels) }}
),

-- Level 0 is the metric itself, and level n the one that comes n before it.
levels as (
    select distinct metric_id, unit_type, 0 as funnel_level, metric_id as level_metric_id from {{ metrics }}
    union all
    select distinct metrics.metric_id, metrics.unit_type, funnels.funnel_level, funnels.earlier_id
    from {{ metrics }} as metrics
    inner join funnels on metrics.metric_id = funnels.metric_id
),

sides as (
    select
        levels.*,
        {% for name in of_sides + [
            'is_denominator', 'unfiltered_label', 'overlap_name', 'shared_name', 'event_precision', 'delay_us',
            'window_us',
        ] %}
            own_sides.{{ name }},
        {% endfor %}
        own_sides.unfiltered_label || own_sides.filter_label as label,
        case when levels.funnel_level = 0 then own_sides.aggregation else 'conversion' end as aggregation
    from levels
    inner join own_sides on levels.level_metric_id = own_sides.metric_id
    where
        (levels.unit_type = own_sides.unit_type or not own_sides.has_unit_types)
        and (levels.funnel_level = 0 or not own_sides.is_denominator)
)

select
    *,
    {{ seqab.reads_values('aggregation') }} as reads_values,
    {{ seqab.aggregation_has('distinct', 'aggregation') }} as is_distinct,
    {{ seqab.is_per_event('aggregation') }} as is_per_event
from sides

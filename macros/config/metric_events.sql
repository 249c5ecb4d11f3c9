{#
  A metric reads events on several sides, whose columns have these prefixes: '' for its own, `denominator_`, and
  `step_<n>_` for the step that comes n before it in a funnel.
#}

{% macro step_sides(depth) %}
    {% set sides = [] %}
    {% for number in range(1, depth + 1) %}{% do sides.append('step_' ~ number ~ '_') %}{% endfor %}
    {{ return(sides) }}
{% endmacro %}


{% macro steps(metrics) %}{{ return(seqab.step_sides(seqab.features(metrics).funnel_depth)) }}{% endmacro %}

{% macro sides(metrics) %}{{ return(['', 'denominator_'] + seqab.steps(metrics)) }}{% endmacro %}


{# Without the denominator's, unless some metric has one. #}
{% macro sides_in_use(metrics) %}
    {{ return((['', 'denominator_'] if seqab.features(metrics).has_ratios else ['']) + seqab.steps(metrics)) }}
{% endmacro %}


{#
  The columns of every side. `origin` is the event name of its rows before any filter. `source` and `time_kind`
  are NULL for seqab_events.
#}
{% macro side_names() %}{{ return(['event_name', 'origin', 'source', 'time_kind']) }}{% endmacro %}


{# All the columns of seqab_stg_metrics that say which events are read, and when for a step. #}
{% macro side_columns(metrics) %}
    {% set columns = [] %}
    {% for side in seqab.sides(metrics) %}
        {% for name in seqab.side_names() + (['delay_us', 'window_us', 'event_precision'] if loop.index > 2 else []) %}
            {% do columns.append(side ~ name) %}
        {% endfor %}
    {% endfor %}
    {{ return(columns) }}
{% endmacro %}


{% macro side_precision(side) %}{{ return((side if side.startswith('step_') else '') ~ 'event_precision') }}{% endmacro %}


{# Each of `rows`, which are metrics or analyses, once for every side that it has. #}
{% macro events_read(rows, metrics) -%}
    (
        {%- for side in seqab.sides_in_use(metrics) %}
        {%- set aggregation = "'conversion'" if side.startswith('step_') else side ~ 'aggregation' %}
        select
            metrics.*,
            {{ side }}event_name as name,
            {{ side }}origin as origin_name,
            {{ side }}source as source_name,
            {{ side }}time_kind as own_time_kind,
            {{ seqab.side_precision(side) }} as declared_precision,
            {{ aggregation }} as aggregated_by,
            {{ seqab.reads_values(aggregation) }} as reads_values
        from {{ rows }} as metrics
        where {{ side }}event_name is not null
        {{ 'union all' if not loop.last }}
        {%- endfor %}
    )
{%- endmacro %}


{# Every event name that metrics read or select from, with the words for it in a message. #}
{% macro event_names(metrics) -%}
    (
        select name, min(label) as label, min(input_name) as input_name, min(value_column) as value_column, bool_or(is_origin) as is_origin
        from (
            {%- for side in seqab.sides_in_use(metrics) if not side.startswith('step_') %}
            {{ 'union all' if not loop.first }}
            {%- for column in ['origin', 'event_name'] %}
            select
                {{ side ~ column }} as name,
                coalesce('rows of source "' || {{ side }}source || '"', 'events named "' || {{ side }}origin || '"')
                {%- if not loop.first %}
                || coalesce(' that pass the filter "' || {{ side }}filter_text || '"', '')
                {%- endif %} as label,
                case when {{ side }}source is null then 'seqab_events' else 'the source' end as input_name,
                {{ seqab.as_text('null') if loop.first else side ~ 'value_column' }} as value_column,
                {{ loop.first }} as is_origin
            from {{ metrics }}
            {{ 'union all' if not loop.last }}
            {%- endfor %}
            {%- endfor %}
        ) as names
        where name is not null
        group by name
    )
{%- endmacro %}

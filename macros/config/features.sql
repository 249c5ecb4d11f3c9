{# Which kinds of metric the configuration has. The SQL of the others is left out, so they cost nothing. #}
{% macro features(metrics) %}
    {% set conditions = {
        'has_ratios': 'denominator_event_name is not null',
        'has_distinct': seqab.aggregation_has('distinct', 'aggregation') ~ ' or ' ~ seqab.aggregation_has('distinct', 'denominator_aggregation'),
        'has_per_event': seqab.is_per_event('aggregation'),
        'has_thresholds': 'at_least is not null',
        'has_percentile_caps': 'cap_percentile is not null',
        'has_quantiles': 'quantile is not null',
    } %}
    {% set query %}
        select
            {% for name, condition in conditions.items() %}count(*) filter (where {{ condition }}) as {{ name }}, {% endfor %}
            coalesce(max(funnel_depth), 0) as funnel_depth
        from {{ metrics }}
    {% endset %}
    {# A command that only compiles may find the table of an older release. #}
    {% set is_current = seqab.has_built('seqab_stg_metrics') or 'funnel_depth' in seqab.column_kinds(metrics) if execute %}
    {% set rows, features = seqab.query(metrics, query) if is_current else [], {} %}
    {% for name in conditions | list + ['funnel_depth'] %}
        {% do features.update({name: rows[0][name] | int if rows else 0}) %}
    {% endfor %}
    {{ return(features) }}
{% endmacro %}

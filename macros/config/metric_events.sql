{# The event names that each row of `metrics` reads, as a subquery. #}
{% macro events_read(metrics) -%}
    (
        select metrics.*, event_name as name, aggregation = 'sum' as is_summed from {{ metrics }} as metrics
        union all
        select metrics.*, denominator_event_name as name, denominator_aggregation = 'sum' as is_summed
        from {{ metrics }} as metrics
        where denominator_event_name is not null
    )
{%- endmacro %}

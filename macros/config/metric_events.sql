{# A row of `metrics` for each event that it reads, with that event's `name` and how it is aggregated. #}
{% macro events_read(metrics) -%}
    (
        {%- for side in ['', 'denominator_'] %}
        select
            metrics.*,
            {{ side }}event_name as name,
            {{ side }}aggregation as aggregated_by,
            {{ seqab.reads_values(side ~ 'aggregation') }} as reads_values
        from {{ metrics }} as metrics
        {{ 'union all' if loop.first else 'where denominator_event_name is not null' }}
        {%- endfor %}
    )
{%- endmacro %}

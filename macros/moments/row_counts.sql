{# The counts that seqab_int_row_counts has for each input, name, status and day. #}
{% macro row_count_columns() %}{{ return(['row_count', 'midnight_rows', 'dated_rows', 'zero_rows']) }}{% endmacro %}

{# The statuses of rows that have all their ids and a plausible time. #}
{% macro timed_statuses() -%}
    ('usable', 'null_value', 'non_finite')
{%- endmacro %}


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

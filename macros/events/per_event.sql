{#
  The moves of quantiles over events. A unit with c events in a bucket, S up to and including it, and N in all, adds:

  units        c
  own_pairs    c(2S - c), which summed over buckets gives S squared
  all_pairs    cN
  event_units  1 in its lowest bucket
#}
{% macro per_event_sums() %}{{ return(['own_pairs', 'all_pairs', 'event_units']) }}{% endmacro %}


{% macro per_event_moves(steps, parts, group_metrics) -%}
    select
        group_metrics.group_metric_key,
        counts.bucket as size_class,
        {%- for column in seqab.part_moment_columns(parts) %}
        0 as {{ column }},
        {%- endfor %}
        counts.from_period as period,
        sum(counts.events) as units,
        sum(counts.events * (2 * counts.events_so_far - counts.events)) as own_pairs,
        sum(counts.events * counts.all_events) as all_pairs,
        count(*) filter (where counts.events = counts.events_so_far) as event_units
    from (
        select
            stream_key,
            bucket,
            from_period,
            {{ seqab.as_double('value_count') }} as events,
            sum(value_count) over (partition by unit_key, stream_key order by bucket rows unbounded preceding) as events_so_far,
            sum(value_count) over (
                partition by unit_key, stream_key order by bucket rows between unbounded preceding and unbounded following
            ) as all_events
        from {{ steps }}
        where bucket is not null
    ) as counts
    inner join {{ group_metrics }} as group_metrics on counts.stream_key = group_metrics.stream_key
    group by group_metrics.group_metric_key, counts.bucket, counts.from_period
{%- endmacro %}

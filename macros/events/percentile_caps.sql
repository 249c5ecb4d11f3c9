{#
  CTEs that end in `percentile_caps`: for each analysis with a cap_percentile, that percentile of its units' values
  other than 0, over all arms at the latest look, and rounded up to a bucket's edge.
#}
{% macro percentile_cap_ctes(steps, totals, group_metrics) %}
    {%- set latest = seqab.last_step_period('group_metrics.last_period') -%}
    latest_values as (
        select
            group_metrics.group_metric_key,
            {{ seqab.aggregate_part('value', 'value_count', totals) }} as amount,
            case when steps.from_period between 0 and {{ latest }} then 1 else 0 end
            - case when steps.until_period <= {{ latest }} then 1 else 0 end as units
        from {{ steps }} as steps
        inner join {{ group_metrics }} as group_metrics on steps.stream_key = group_metrics.stream_key
        where group_metrics.cap_percentile is not null
    ),

    latest_buckets as (
        select group_metric_key, bucket, sum(units) as units
        from (select *, {{ seqab.bucket_of('amount') }} as bucket from latest_values where units <> 0) as bucketed
        where bucket <> 0
        group by group_metric_key, bucket
    ),

    cumulated_buckets as (
        select
            group_metrics.experiment_id,
            group_metrics.metric_id,
            group_metrics.cap_percentile,
            group_metrics.applied_floor,
            latest_buckets.bucket,
            sum(latest_buckets.units) over (
                partition by group_metrics.experiment_id, group_metrics.metric_id order by latest_buckets.bucket
            ) as units_so_far,
            sum(latest_buckets.units) over (partition by group_metrics.experiment_id, group_metrics.metric_id) as units
        from latest_buckets
        inner join {{ group_metrics }} as group_metrics on latest_buckets.group_metric_key = group_metrics.group_metric_key
    ),

    {#- A cap under 0, or under the floor, would change the units that have no event. #}
    percentile_caps as (
        select experiment_id, metric_id, greatest({{ seqab.bucket_edge('min(bucket)', 'upper') }}, min(applied_floor)) as percentile_cap
        from cumulated_buckets
        where units > 0 and {{ seqab.reaches_share('units_so_far', 'cap_percentile', 'units') }}
        group by experiment_id, metric_id
        having min(bucket) > 0
    )
{%- endmacro %}

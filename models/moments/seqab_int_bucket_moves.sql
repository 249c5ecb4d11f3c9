{{ config(materialized='ephemeral') }}

-- The moves of quantiles over events. A unit with c events in a bucket, S up to and including it, and N in all, adds
-- c to `units`, c(2S - c) to `own_pairs`, which sums to S squared, cN to `all_pairs`, and 1 to `event_units` if S = c.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set slices = ref('seqab_int_slices') %}
{% set streams = ref('seqab_int_streams') %}
{% set steps = ref('seqab_int_steps') %}

with steps as (
    {% if features.has_per_event %}
        select * from {{ steps }}
        where is_per_event
    {% else %}
        select *, 0 as bucket from {{ steps }}
        where false
    {% endif %}
),

counts as (
    select
        stream_key,
        group_key,
        bucket,
        from_period,
        {{ seqab.as_double('value_count') }} as in_bucket,
        sum({{ seqab.as_double('value_count') }}) over (partition by unit_key, stream_key order by bucket) as so_far,
        sum({{ seqab.as_double('value_count') }}) over (
            partition by unit_key, stream_key order by bucket rows between unbounded preceding and unbounded following
        ) as in_all
    from steps
)

select
    streams.analysis_key,
    slices.slice_key,
    counts.bucket as size_class,
    counts.from_period as period,
    sum(counts.in_bucket) as units,
    {% for column in seqab.move_columns(features.parts) + ['percentile_cap'] %}
        {{ seqab.as_double('null') }} as {{ column }},
    {% endfor %}
    sum(counts.in_bucket * (2 * counts.so_far - counts.in_bucket)) as own_pairs,
    sum(counts.in_bucket * counts.in_all) as all_pairs,
    count(case when counts.in_bucket = counts.so_far then 1 end) as event_units
from counts
inner join {{ streams }} as streams on counts.stream_key = streams.stream_key
inner join (select distinct group_key, slice_key from {{ slices }}) as slices on counts.group_key = slices.group_key
group by streams.analysis_key, slices.slice_key, counts.bucket, counts.from_period

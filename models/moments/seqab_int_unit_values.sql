{{ config(materialized='ephemeral') }}

-- A unit's value for each metric, for as long as it holds: first the aggregation, then any cap, floor or threshold.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set enrollment = ref('seqab_int_enrollment') %}
{% set streams = ref('seqab_int_streams') %}
{% set steps = ref('seqab_int_steps') %}

{% set has_earlier = 'pre_value' in features.parts and seqab.has_row(enrollment, 'is_earlier') %}

with steps as (
    select * from {{ steps }}
    where not only_counts {{ 'and not is_per_event' if features.has_per_event }}
),

{% if features.has_percentile_caps %}
    -- The units that hold each amount at the latest look, by its bucket.
    latest as (
        select analysis_key, bucket, sum(units) as units
        from (
            select analysis_key, units, {{ seqab.bucket_of('amount') }} as bucket
            from (
                select
                    streams.analysis_key,
                    {{ seqab.aggregate_part('value', 'value_count', features.totals) }} as amount,
                    case when steps.from_period <= streams.last_period then 1 else 0 end
                    - case when steps.until_period <= streams.last_period then 1 else 0 end as units
                from steps
                inner join {{ streams }} as streams on steps.stream_key = streams.stream_key
                where streams.cap_percentile is not null and steps.group_key is not null
            ) as held
            where units <> 0
        ) as bucketed
        where bucket <> 0
        group by analysis_key, bucket
    ),

    -- That percentile of the amounts other than 0, rounded up to a bucket's edge.
    caps as (
        select cumulated.analysis_key, {{ seqab.bucket_edge('min(cumulated.bucket)', 'upper') }} as edge
        from (
            select
                analysis_key,
                bucket,
                sum(units) over (partition by analysis_key order by bucket) as units_so_far,
                sum(units) over (partition by analysis_key) as all_units
            from latest
        ) as cumulated
        inner join {{ streams }} as streams on cumulated.analysis_key = streams.analysis_key
        where cumulated.all_units > 0 and {{ seqab.reaches_share('units_so_far', 'cap_percentile', 'all_units') }}
        group by cumulated.analysis_key
        having min(cumulated.bucket) > 0
    ),
{% endif %}

analyses as (
    {% if features.has_percentile_caps %}
        -- A cap under 0, or under the floor, would change the units that have no event.
        select
            streams.*,
            case when caps.edge < streams.applied_floor then streams.applied_floor else caps.edge end as percentile_cap
        from {{ streams }} as streams
        left join caps on streams.analysis_key = caps.analysis_key
    {% else %}
        select *, {{ seqab.as_double('null') }} as percentile_cap from {{ streams }}
    {% endif %}
),

amounts as (
    select
        analyses.*,
        {% for part in features.parts %}
            {% set amount = seqab.aggregate_part(part, part ~ '_count', features.totals) %}
            {{ 'case when earlier.group_key is null then %s else 0 end' % amount
                if has_earlier and part.startswith('pre_') else amount }} as {{ part }}_amount,
        {% endfor %}
        steps.group_key,
        steps.from_period,
        steps.until_period
    from steps
    inner join analyses on steps.stream_key = analyses.stream_key
    {% if has_earlier %}
        -- The days before such a unit's exposure hold the first attempt, so CUPED must not see them.
        left join (
            select distinct group_key from {{ enrollment }}
            where is_earlier
        ) as earlier on steps.group_key = earlier.group_key
    {% endif %}
),

{% set cap = 'coalesce(percentile_cap, applied_cap)' if features.has_percentile_caps else 'applied_cap' %}

unit_values as (
    select
        analysis_key,
        group_key,
        {% for part in features.parts %}
            {{ seqab.clip_part(part, features, cap) }} as unit_{{ part }},
        {% endfor %}
        quantile,
        percentile_cap,
        from_period,
        until_period
    from amounts
)

select *, {{ seqab.size_class(features) }} as size_class from unit_values

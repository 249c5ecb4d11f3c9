{{ config(materialized='ephemeral') }}

-- The matched events of funnels that came in order. From the top of a funnel down, each pass finds the unit's first
-- event of one level among those at or after the first of the level above. A day lasts from `starts_us` to `ends_us`.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set matched = ref('seqab_int_matched') %}

{% set top = features.funnel_depth or 1 %}

with level_{{ top + 1 }} as (
    select *, cast(null as bigint) as first_{{ top + 1 }}_us, counts_from_us as ready_{{ top + 1 }}_us
    from {{ matched }}
    where in_funnel
),

{% for level in range(top, 0, -1) %}
    level_{{ level }} as (
        select
            *,
            min(case
                when funnel_level = {{ level }} and (funnel_depth = {{ level }} or ends_us >= first_{{ level + 1 }}_us)
                    then starts_us
            end) over (
                partition by
                    unit_key, stream_key, has_distinct, is_per_event, part < {{ seqab.part_number('pre_value') }}
            ) as first_{{ level }}_us,
            {{ seqab.greatest('ready_%d_us' % (level + 1), 'first_%d_us' % (level + 1)) }} as ready_{{ level }}_us
        from level_{{ level + 1 }}
    ),
{% endfor %}

-- An event that has no time of day counts only from the last of the levels before it, which can be later that day.
in_order as (
    select *, {{ seqab.greatest('ready_1_us', 'first_1_us') }} as completed_us
    from level_1
    where funnel_level = funnel_depth or ends_us >= case funnel_level
        {% for level in range(top) %}
            when {{ level }} then first_{{ level + 1 }}_us
        {% endfor %}
    end
)

select * from in_order
where funnel_level > 0 or completed_us <= deadline_us

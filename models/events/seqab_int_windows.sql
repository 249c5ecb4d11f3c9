-- Which events count for each part of each stream: their name, and their times from the unit's exposure.
{% set events = ref('seqab_stg_events') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set group_metrics = ref('seqab_int_group_metrics') %}

with windows as (
    {% for part in seqab.parts(metrics) %}
        select distinct
            group_key, stream_key, only_counts, wait_us, stop_us, period_us,
            {{ seqab.part_number(part) }} as part,
            {{ seqab.part_setting(part, 'event_name') }} as event_name,
            {{ seqab.day_mode(part, events) }} as day_mode,
            cast(skips_bad_values as integer) as skips_bad_values,
            {% if part.startswith('pre_') %}
                -cuped_us as from_us,
                0 as until_us
            {% else %}
                delay_us as from_us,
                coalesce(delay_us + window_us, {{ seqab.forever_us() }}) as until_us
            {% endif %}
        from {{ group_metrics }}
        where {{ seqab.has_part(part) }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    *,
    -- Added to a group_key, this names one event in one group.
    (dense_rank() over (order by event_name) - 1) * (max(group_key) over () + 1) as name_key
from windows

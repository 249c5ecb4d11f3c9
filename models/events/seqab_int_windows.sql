-- Which events count for each part of each stream: their name, and their times from the unit's exposure.
-- The `path` that they take is `counts` or `distinct_counts` for the short cut, `bursts` if they have a lane, `totals`
-- if they are only added up, and `details` if they must first be compared with the unit's other events. A `step`
-- above 0 is an earlier step of the stream's funnel.
{% set events = ref('seqab_stg_events') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set group_metrics = ref('seqab_int_group_metrics') %}

{% set parts, steps = seqab.parts(metrics), seqab.steps(metrics) %}
{% set readers = [] %}
{% for part in parts %}
    {% do readers.append((part, seqab.part_side(part), 0)) %}
    {% for side in steps if part.endswith('value') %}{% do readers.append((part, side, loop.index)) %}{% endfor %}
{% endfor %}
{# Where both sides of a ratio read the same events, one window serves the parts from `part` to `last_part`. #}
{% set serves_both = 'coalesce(event_name = denominator_event_name and funnel_depth = 0
    and coalesce(own_counting, denominator_own_counting) is null, false)' %}

with windows as (
    {% for part, side, step in readers %}
        {% set own = side if step else '' %}
        {% set aggregation = "'conversion'" if step else side ~ 'aggregation' %}
        {% set is_distinct = seqab.aggregation_has('distinct', aggregation) %}
        select distinct
            group_key, stream_key, period_us, funnel_depth,
            {{ seqab.part_number(part) }} as part,
            {{ seqab.part_number(part) }} + case when {{ serves_both }} then 1 else 0 end as last_part,
            {{ step }} as step,
            cast(case when place <= {{ seqab.max_lanes() }} then place end as integer) as lane,
            {{ side }}event_name as event_name,  -- noqa: AL09
            {{ seqab.day_mode(side, events, metrics) }} as day_mode,
            {{ '0' if step else 'cast(skips_bad_values as integer)' }} as skips_bad_values,
            {{ '0' if step else 'wait_us' }} as wait_us,
            {% if part.startswith('pre_') %}
                -cuped_us as from_us,
                0 as until_us,
                {{ 'as_of_us' if step else seqab.stop_us('') }} as stop_us,
                false as is_open,
            {% else %}
                {{ own }}delay_us as from_us,
                coalesce({{ own }}delay_us + {{ own }}window_us, {{ seqab.forever_us() }}) as until_us,
                {{ seqab.stop_us(own) }} as stop_us,
                window_us is null as is_open,
            {% endif %}
            case when {{ is_distinct }} then {{ seqab.aggregation_number(aggregation) }} end as aggregation_number,
            {{ is_distinct }} as is_distinct,
            {{ seqab.is_per_event(aggregation) }} as is_per_event,
            in_bursts,
            only_counts
        from {{ group_metrics }}
        where {{ seqab.has_part(part) }} and funnel_depth >= {{ step }}
        {{ 'and not ' ~ serves_both if side == 'denominator_' }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    *,
    case
        when only_counts and is_distinct then 'distinct_counts'
        when lane is not null then 'bursts'
        when only_counts and not in_bursts then 'counts'
        when funnel_depth > 0 or is_distinct or is_per_event then 'details'
        else 'totals'
    end as path,
    -- Added to a group_key, this names one event in one group.
    (dense_rank() over (order by event_name) - 1) * (max(group_key) over () + 1) as name_key
from windows

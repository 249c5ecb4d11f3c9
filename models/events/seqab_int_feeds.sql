-- For each cell, the events that feed each part of each stream, and their times from the unit's exposure.
with series as (
    select * from {{ ref('seqab_int_series') }}
),

feeds as (
    {% for part in seqab.parts() %}
        {% set event_name = 'denominator_event_name' if 'denominator' in part else 'event_name' %}
        select distinct
            cell_key, stream_key, is_tally, wait_us, read_from_us, stop_us, period_us,
            {{ loop.index }} as part,
            {{ event_name }} as event_name,
            {{ seqab.day_mode('day_guess in (2, 3)' if 'denominator' in part else 'day_guess in (1, 3)') }} as day_mode,
            cast(skips_bad_values as integer) as skips_bad_values,
            {% if part.startswith('pre_') %}
                -cuped_us as from_us,
                0 as until_us
            {% else %}
                delay_us as from_us,
                coalesce(delay_us + window_us, {{ seqab.forever_us() }}) as until_us
            {% endif %}
        from series
        where {{ event_name }} is not null {{ 'and cuped_us is not null' if part.startswith('pre_') }}
        {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    *,
    -- Added to a cell_key, this names one event in one cell.
    (dense_rank() over (order by event_name) - 1) * (max(cell_key) over () + 1) as name_key
from feeds

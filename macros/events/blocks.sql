{#
  Over years a unit is in hundreds of experiments, and an event must meet only the few whose spans hold it. So time is
  cut into blocks, a unit gets a row for each block that its span touches, and events are joined on their block as well.
#}

{# For each experiment, the bounds of all its windows. An event that carries only a day may be a day off either end. #}
{% macro bounds(windows) -%}
    {%- set slack_us = 'case when day_mode = 0 then 0 else ' ~ seqab.day_us() ~ ' end' -%}
    select
        experiment_id as bounded_id,
        experiment_key,
        min(events_from_us) as events_from_us,
        min(from_us - {{ slack_us }}) as before_us,
        max(case when until_us < {{ seqab.forever_us() }} then until_us + {{ slack_us }} end) as after_us,
        max(case when until_us = {{ seqab.forever_us() }} then stop_us + {{ slack_us }} end) as open_until_us,
        max(stop_us + {{ slack_us }}) as stop_us
    from {{ windows }}
    group by experiment_id, experiment_key
{%- endmacro %}


{# Where a unit's span starts and ends, beside its row of `bounds`. #}
{% macro span_of(exposed_us, clock_us) %}
    {% set last_us = seqab.greatest(clock_us ~ ' + bounds.after_us', 'bounds.open_until_us') %}
    {{ return(('(%s + bounds.before_us)' % exposed_us, seqab.least(last_us, 'bounds.stop_us'))) }}
{% endmacro %}


{#
  The length of a block, or none. At twice the mean span, blocks make at most 1.5 rows a unit on average. They pay
  only if the events cover several.
#}
{% macro block_us(enrollment, windows) %}
    {% set from_us, until_us = seqab.span_of('enrollment.last_exposed_us', 'enrollment.last_clock_us') %}
    {% set query %}
        select sum(units * {{ seqab.as_double('until_us - from_us') }}) / sum(units), max(until_us) - min(first_us)
        from (
            select
                enrollment.all_units as units,
                {{ from_us }} as from_us,
                {{ until_us }} as until_us,
                {{ seqab.greatest(from_us, 'bounds.events_from_us') }} as first_us
            from {{ enrollment }} as enrollment
            inner join ({{ seqab.bounds(windows) }}) as bounds on enrollment.experiment_id = bounds.bounded_id
            where enrollment.all_units > 0
        ) as spans
        where until_us > first_us
    {% endset %}
    {% for mean_us, whole_us in seqab.query(windows, query) if mean_us %}
        {% set block_us = [2 * mean_us | int, seqab.day_us()] | max %}
        {{ return(block_us if whole_us > 2 * block_us else none) }}
    {% endfor %}
    {{ return(none) }}
{% endmacro %}


{# More conditions for the join of `events` to `spans`. #}
{% macro in_block(block_us) -%}
    and {{ seqab.int_divide('events.event_us', block_us) }} = spans.block
    and coalesce(events.event_us >= spans.span_from_us and events.event_us < spans.span_until_us, false)
{%- endmacro %}

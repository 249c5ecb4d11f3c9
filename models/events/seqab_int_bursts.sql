{{ config(enabled=seqab.sorts_raw_events(), materialized='ephemeral') }}

-- A unit's running counts and totals in each lane, for each period in which it has an event in any.
{% set events = ref('seqab_stg_events') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set units = ref('seqab_int_units') %}
{% set enrollment = ref('seqab_int_enrollment') %}
{% set row_counts = ref('seqab_int_row_counts') %}
{% set group_metrics = ref('seqab_int_group_metrics') %}
{% set windows = ref('seqab_int_windows') %}

{% set lanes, totals = seqab.lanes(windows), seqab.totals(metrics) | selectattr('part', 'eq', 'value') | list %}
{% set needed_events = '(' ~ seqab.needed_events(events, group_metrics) ~ ')' %}
{% set keyed_units = seqab.units_to_match(units, enrollment, group_metrics, windows) %}
{% set filters_names = not seqab.lanes_read_most_events(events, row_counts, windows) %}

with periods as (
    select
        unit_key,
        group_key,
        {% for lane, has_totals in lanes.items() %}
            cast(count_if(lane = {{ lane }}) as bigint) as gained_{{ lane }},
            {% for total in totals if has_totals %}
                {{ total.combine }}(case
                    when lane = {{ lane }} and {{ seqab.is_finite('event_value') }} then event_value
                    else {{ total.no_value.sql }}
                end) as {{ total.column }}_{{ lane }},
            {% endfor %}
        {% endfor %}
        period
    from ({{ seqab.match_events(needed_events, keyed_units, windows, 'bursts', filters_names) }}) as matched
    group by unit_key, group_key, period
)

select
    unit_key,
    group_key,
    {% for lane, has_totals in lanes.items() %}
        gained_{{ lane }},
        cast(sum({{ seqab.as_double('gained_' ~ lane) }}) over so_far as bigint) as value_count_{{ lane }},
        {% for total in totals if has_totals %}
            {{ total.combine }}({{ total.column }}_{{ lane }}) over so_far as {{ total.column }}_{{ lane }},
        {% endfor %}
    {% endfor %}
    period as from_period,
    lead(period) over (partition by unit_key, group_key order by period) as until_period
from periods
window so_far as (partition by unit_key, group_key order by period rows unbounded preceding)

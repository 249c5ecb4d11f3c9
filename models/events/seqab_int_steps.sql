{{ config(materialized=seqab.internal('table') if seqab.keeps_state() else 'ephemeral') }}

-- A unit's running count and totals, each with the periods [from_period, until_period) through which it holds.
{% set events = ref('seqab_stg_events') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set units = ref('seqab_int_units') %}
{% set group_metrics = ref('seqab_int_group_metrics') %}
{% set windows = ref('seqab_int_windows') %}
{% set builds = ref('seqab_int_builds') if seqab.keeps_state() %}

{% set parts, totals = seqab.parts(metrics), seqab.totals(metrics) %}
{% set amounts = 'event_amounts' if seqab.sorts_raw_events() else 'period_amounts' %}
{% set each_row_counts_1 = amounts == 'event_amounts' and parts | length == 1 %}
{% set features = seqab.features(metrics) %}
{% set has_details = features.funnel_depth or features.has_distinct or features.has_per_event %}
{% set extras = seqab.extra_step_columns(features) %}
{# These are subqueries, because an engine would copy every row of a CTE that is read twice. #}
{% set needed_events = seqab.with_stored_events(
    '(' ~ seqab.needed_events(events, group_metrics) ~ ')', group_metrics, metrics, builds
) %}
{% set keyed_units = '(' ~ seqab.units_with_keys(seqab.with_stored_units(units, builds), group_metrics) ~ ')' %}

with matched as (
    {{ seqab.match_events(needed_events, keyed_units, windows, 'totals') }}
),

{% if has_details %}
    {{ seqab.detail_ctes(
        seqab.match_events(needed_events, keyed_units, windows, 'details'), features, group_metrics, builds
    ) }},
{% endif %}

counted as (
    select unit_key, stream_key, part, period, event_value
    from {{ seqab.without_stored_matches('matched', group_metrics, builds) }}
    {% if has_details %}
        union all
        select * from counted_details
    {% endif %}
),

-- What each event adds to each count and total.
event_amounts as (
    select
        unit_key,
        stream_key,
        {% for part in parts %}
            cast(case when part = {{ seqab.part_number(part) }} then 1 else 0 end as bigint) as {{ part }}_count,
        {% endfor %}
        {% for total in totals %}
            case
                when part = {{ seqab.part_number(total.part) }} and {{ seqab.is_finite('event_value') }}
                    then event_value
                else {{ total.no_value.sql }}
            end as {{ total.column }},
        {% endfor %}
        period
    from counted
),

-- The same for each period. An engine that sorts faster than it groups skips this.
period_amounts as (  -- noqa: ST03
    select
        unit_key,
        stream_key,
        {% for part in parts %}
            cast(sum({{ part }}_count) as bigint) as {{ part }}_count,
        {% endfor %}
        {% for total in totals %}
            {{ total.combine }}({{ total.column }}) as {{ total.column }},
        {% endfor %}
        period
    from event_amounts
    group by unit_key, stream_key, period
),

amounts as (
    select * from {{ amounts }}
    {{ seqab.stored_totals(amounts, parts, totals, group_metrics, builds) }}
),

running as (
    select
        unit_key,
        stream_key,
        {% for part in parts %}
            {{ 'row_number() over in_order' if each_row_counts_1 else 'sum(%s_count) over so_far' % part }}
                as {{ part }}_count,
        {% endfor %}
        {% for total in totals %}
            {{ total.combine }}({{ total.column }}) over so_far as {{ total.column }},
        {% endfor %}
        period as from_period,
        lead(period) over in_order as until_period
    from amounts
    window
        in_order as (partition by unit_key, stream_key order by period),
        so_far as (partition by unit_key, stream_key order by period rows unbounded preceding)
)

-- No look sees a total that another event of the same period replaces.
select {% for name, type in extras.items() %}{{ seqab.as_type('null', type) }} as {{ name }}, {% endfor %}*
from running
where until_period is distinct from from_period
{% if features.has_per_event %}
    union all
    {% set given = {'bucket': 'bucket', 'value_count': 'events', 'from_period': 'period'} %}
    select {{ seqab.step_columns(parts, totals, extras, given) }}
    from event_buckets
{% endif %}
{{ seqab.firsts_to_store(parts, totals, features) }}

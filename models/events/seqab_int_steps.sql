{{ config(materialized=seqab.internal('table') if seqab.keeps_state() else 'ephemeral') }}

-- A unit's running count and totals, each with the periods [from_period, until_period) through which it holds.
{% set events = ref('seqab_stg_events') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set units = ref('seqab_int_units') %}
{% set enrollment = ref('seqab_int_enrollment') %}
{% set group_metrics = ref('seqab_int_group_metrics') %}
{% set windows = ref('seqab_int_windows') %}
{% set bursts = ref('seqab_int_bursts') if seqab.sorts_raw_events() and (seqab.lanes(windows) or not execute) %}
{% set builds = ref('seqab_int_builds') if seqab.keeps_state() %}

{% set parts, totals = seqab.parts(metrics), seqab.totals(metrics) %}
{% set sorts_events = seqab.sorts_raw_events() and not seqab.may_have(group_metrics, 'in_bursts') %}
{% set amounts = 'event_amounts' if sorts_events else 'period_amounts' %}
{% set count = 'sum(%s_count) over so_far' if not sorts_events else 'count(%s_count) over so_far' %}
{% set lanes = seqab.lanes(windows) | items | selectattr(1) | map('first') | list %}
{% set features = seqab.features(metrics) %}
{% set has_details = features.funnel_depth or features.has_distinct or features.has_per_event %}
{% set extras = seqab.extra_step_columns(features) %}
{# These are subqueries, because an engine would copy every row of a CTE that is read twice. #}
{% set needed_events = '(' ~ seqab.needed_events(events, group_metrics) ~ ')' %}
{% if builds %}
    {% set needed_events = seqab.with_stored_events(needed_events, group_metrics, metrics, builds) %}
{% endif %}
{% set keyed_units = seqab.units_to_match(seqab.with_stored_units(units, builds), enrollment, group_metrics, windows) %}

with matched as (
    {{ seqab.match_events(needed_events, keyed_units, windows, 'totals') }}
),

{% if has_details %}
    {{ seqab.detail_ctes(
        seqab.match_events(needed_events, keyed_units, windows, 'details'), features, group_metrics, builds
    ) }},
{% endif %}

counted as (
    select unit_key, stream_key, part, period, event_value, last_part
    from {{ seqab.without_stored_matches('matched', group_metrics, builds, ['last_part']) if builds else 'matched' }}
    {% if has_details %}
        union all
        select *, part as last_part from counted_details
    {% endif %}
),

-- Whether each event is in each count, and what it adds to each total.
event_amounts as (
    select
        unit_key,
        stream_key,
        {% for part in parts %}
            case when {{ seqab.adds_to(part) }} then true end as {{ part }}_count,
        {% endfor %}
        {% for total in totals %}
            case
                when {{ seqab.adds_to(total.part) }} and {{ seqab.is_finite('event_value') }}
                    then event_value
                else {{ total.no_value.sql }}
            end as {{ total.column }},
        {% endfor %}
        period
    from counted
),

-- The same for each period. An engine that sorts faster than it groups skips this, unless events come in bursts.
period_amounts as (  -- noqa: ST03
    select
        unit_key,
        stream_key,
        {% for part in parts %}
            count({{ part }}_count) as {{ part }}_count,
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
    {{ seqab.stored_totals(amounts, parts, totals, group_metrics, builds) if builds }}
),

running as (
    select
        unit_key,
        stream_key,
        {% for part in parts %}
            {{ 'row_number() over in_order' if sorts_events and parts | length == 1 else count % part }}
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
{% if lanes %}
    union all
    {% set given = {'from_period': 'bursts.from_period', 'until_period': 'bursts.until_period'} %}
    {% for part in parts[1:] %}{% do given.update({part ~ '_count': 0}) %}{% endfor %}
    {% do given.update(value_count=seqab.in_lane('value_count', lanes)) %}
    {% for total in totals %}
        {% do given.update({total.column: seqab.in_lane(total.column, lanes) if total.part == 'value' else 0}) %}
    {% endfor %}
    select {{ seqab.step_columns(parts, totals, extras, given) }}
    from {{ bursts }} as bursts
    inner join {{ windows }} as streams on bursts.group_key = streams.group_key
    where streams.lane is not null and not streams.only_counts and {{ given.value_count }} > 0
{% endif %}
{% if features.has_per_event %}
    union all
    {% set given = {'bucket': 'bucket', 'value_count': 'events', 'from_period': 'period'} %}
    select {{ seqab.step_columns(parts, totals, extras, given) }}
    from event_buckets
{% endif %}
{{ seqab.firsts_to_store(parts, totals, features) if builds }}

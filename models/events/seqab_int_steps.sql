{{ config(materialized=seqab.internal('table') if seqab.keeps_state() else seqab.view_or_shared_cte()) }}

-- A unit's running counts and totals, each with the periods [from_period, until_period) through which it holds.
-- For a quantile over events, a unit has these for each bucket of values.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set streams = ref('seqab_int_streams') %}
{% set unit_periods = ref('seqab_int_unit_periods') %}
{% set stored_totals = ref('seqab_int_stored_totals') if seqab.keeps_state() %}
{% set stored_steps = ref('seqab_int_stored_steps') if seqab.keeps_state() %}

{% set keys = seqab.step_keys(features) %}
{% set in_order = 'partition by ' ~ keys ~ ' order by period' %}
{#
  A frame of rows is quicker. But where a period has several rows, as with distinct values, only DuckDB is sure to keep
  one order for `lead` and for the sums.
#}
{% set frame = 'rows unbounded preceding' if seqab.has_fast_paths() or not features.has_distinct else '' %}
{% set so_far = in_order ~ ' ' ~ frame %}
{% set count = seqab.running_count(streams, features.parts, features.has_distinct) %}

with periods as (
    select {{ keys }}, group_key, {{ seqab.amount_columns(features) }}, period from {{ unit_periods }}
    {% if stored_totals %}
        union all
        select * from {{ stored_totals }}
    {% endif %}
),

running as (
    select
        {{ keys }},
        group_key,
        {% for part in features.parts %}
            cast(coalesce({{ count.format(part) }} over ({{ so_far }}), 0) as bigint) as {{ part }}_count,
        {% endfor %}
        {% for total in features.totals %}
            {{ total.combine }}({{ total.column }}) over ({{ so_far }}) as {{ total.column }},
        {% endfor %}
        {# Stored totals come in period -1. The unit took them on in an earlier run. #}
        {{ 'nullif(period, -1)' if stored_totals else 'period' }} as from_period,
        lead(period) over ({{ in_order }}) as until_period
    from periods
)

-- No look sees a total that another row of the same period replaces.
select * from running
where until_period is distinct from from_period
{% if stored_steps %}
    union all
    select * from {{ stored_steps }}
{% endif %}

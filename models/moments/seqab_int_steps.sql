{{ config(materialized='ephemeral') }}

-- A unit's running totals, each with the periods [from_period, until_period) through which it holds.
{% set parts = seqab.parts() %}

with running as (
    select
        stream_key,
        period as from_period,
        {% for part in parts %}
            sum(case when part = {{ loop.index }} then 1 else 0 end) over unit_history as {{ part }}_count,
            sum(case when part = {{ loop.index }} then event_value else 0 end) over unit_history as {{ part }}_total,
        {% endfor %}
        lead(period) over unit_order as until_period
    from {{ ref('seqab_int_matches') }}
    window
        unit_order as (partition by unit_id, stream_key order by period),
        unit_history as (partition by unit_id, stream_key order by period rows unbounded preceding)
)

-- No look sees a total that another event of the same period replaces.
select * from running
where until_period is distinct from from_period

{{ config(materialized=seqab.internal('table') if seqab.keeps_state() else 'ephemeral') }}

-- A unit's running totals, each with the slots [from_slot, until_slot) through which it holds.
{% set parts = seqab.parts() %}
{% set unit = seqab.state_unit_column() %}
{% set kept = seqab.kept('steps', seqab.batch(), [unit]) %}
{% set is_raw = seqab.sorts_raw_events() %}
{% set add_up = '' if is_raw else 'sum' %}

with amounts as (
    select
        unit_key,
        stream_key,
        {% for part in parts %}
            cast({{ add_up }}(case when part = {{ loop.index }} then 1 else 0 end) as bigint) as {{ part }}_count,
            {{ add_up }}(case when part = {{ loop.index }} then event_value else 0 end) as {{ part }}_total,
        {% endfor %}
        slot
    from ({{ seqab.event_matches(is_tally=false) }}) as matches
    {{ 'group by unit_key, stream_key, slot' if not is_raw }}
),

{% set series = ref('seqab_int_series') %}
with_openings as (
    select * from amounts
    {% if kept %}
        union all
        select
            touched.unit_key,
            touched.stream_key,
            {% for part in parts %}
                max(kept.{{ part }}_count) as {{ part }}_count,
                {{ seqab.value_at_max('kept.' ~ part ~ '_total', seqab.events_so_far('kept')) }} as {{ part }}_total,
            {% endfor %}
            -1 as slot
        from {{ kept }} as kept
        inner join (
            select distinct amounts.unit_key, amounts.stream_key, series.build_id
            from amounts
            inner join {{ series }} as series on amounts.stream_key = series.stream_key
            where series.read_from_us is not null
        ) as touched on kept.build_id = touched.build_id and kept.{{ unit }} = touched.unit_key
        group by touched.unit_key, touched.stream_key
    {% endif %}
),

running as (
    select
        unit_key,
        stream_key,
        slot as from_slot,
        {% for part in parts %}
            {% set count = 'sum(' ~ part ~ '_count) over unit_history' %}
            {{ 'row_number() over unit_order' if is_raw and parts | length == 1 else count }} as {{ part }}_count,
            sum({{ part }}_total) over unit_history as {{ part }}_total,
        {% endfor %}
        lead(slot) over unit_order as until_slot
    from with_openings
    window
        unit_order as (partition by unit_key, stream_key order by slot),
        unit_history as (partition by unit_key, stream_key order by slot rows unbounded preceding)
)

-- No look sees a total that another event of the same slot replaces.
select * from running
where until_slot is distinct from from_slot

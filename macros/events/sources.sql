{#
  The two large inputs of the pass over events. They are macros, not ephemeral models, because an
  engine would copy every row of a CTE that is read twice.
#}

{# Every unit of every running experiment: the stored ones, and those that are new in this run. #}
{% macro all_units() %}
    {% set unit = seqab.state_unit_column() %}
    {% set kept = seqab.kept('units', seqab.batch(), [unit] + seqab.segment_columns()) %}
    {% set cohorts = ref('seqab_int_cohorts') %}
    {% set columns = seqab.cell_columns() ~ ', exposed_us, is_multi_arm, is_retraction' %}

    {% if not kept %}
        select {{ seqab.cell_columns() }}, unit_id, {{ seqab.unit_key() }} as unit_key, exposed_us, is_multi_arm
        from {{ ref('seqab_int_new_units') }}
    {% else %}
        {% set all_rows %}
            select build_id, unit_id, {{ columns }} from {{ ref('seqab_int_new_units') }}
            union all
            select build_id, {{ unit }} as unit_id, {{ columns }} from {{ kept }} as kept
            where build_id in (select cohorts.build_id from {{ cohorts }} as cohorts)
        {% endset %}
        select
            {{ seqab.cell_columns('units') }},
            units.unit_id,
            units.unit_id as unit_key,
            units.exposed_us,
            units.is_multi_arm or retractions.unit_id is not null as is_multi_arm
        from ({{ all_rows }}) as units
        left join (
            select build_id, unit_id from ({{ all_rows }}) as all_rows
            where is_retraction
        ) as retractions on {{ seqab.same('units', 'retractions', 'build_id, unit_id') }}
        where not units.is_retraction
    {% endif %}
{% endmacro %}


{# The events that can count in this run: the input's, and before those the ones kept in the state. #}
{% macro countable_events() %}
    {% set unit = seqab.state_unit_column() %}
    {% set series = ref('seqab_int_series') %}
    {% set builds = ref('seqab_int_builds') if seqab.keeps_state() else none %}
    {% set kept = seqab.kept('events', seqab.batch(), [unit]) %}
    {% set from_us = seqab.query_value(series, 'select min(events_from_us) from ' ~ series) %}

    {% set starts %}
        select event_name, min(events_from_us) as from_us
        from (
            select event_name, events_from_us from {{ series }}
            union all
            select denominator_event_name as event_name, events_from_us from {{ series }}
        ) as named
        group by event_name
    {% endset %}

    select events.unit_id, events.event_name, events.event_us, events.is_date, events.event_value
    from {{ ref('seqab_stg_events') }} as events
    {% if kept %}
        inner join ({{ starts }}) as starts on events.event_name = starts.event_name and events.event_us >= starts.from_us
    {% endif %}
    where {{ seqab.stored_since('events', from_us) if from_us is not none else 'false' }}

    {% if kept %}
        union all
        select
            kept.{{ unit }} as unit_id,
            kept.event_name,
            kept.event_us,
            {#- Format 1 did not record it. #}
            coalesce(kept.is_date, {{ seqab.is_midnight('kept.event_us') }}) as is_date,
            kept.event_value
        from {{ kept }} as kept
        inner join ({{ starts }}) as starts on kept.event_name = starts.event_name and kept.event_us < starts.from_us
        where kept.build_id in (select builds.build_id from {{ builds }} as builds)
    {% endif %}
{% endmacro %}

{#
  The stored units, as exposures. A unit's `was_counted` add up to 1 if the stored moves count it, and otherwise to 0.
  Most are quiet: they have one row, and no new exposure. This gives those if `are_quiet`, and else the others.
#}
{% macro stored_units(exposures, builds, known, are_quiet) -%}
    {%- set unit, from_us = seqab.state_unit_column(exposures), seqab.value_of(builds, 'min(read_from_us)') -%}
    {%- set columns = ['experiment_id', 'arm', 'exposed_us'] + seqab.segment_columns() + known -%}
    {%- set stored = seqab.stored_rows('units', columns | join(', ') ~ ', is_multi_arm, has_first_arm, is_counted, is_retraction, is_earlier, build_id, ' ~ unit) -%}
    (
        select
            stored.{{ unit }} as unit_id,
            stored.{{ columns | join(', stored.') }},
            case when stored.is_multi_arm then 1 else 0 end as was_multi_arm,
            case when stored.has_first_arm then 0 else 1 end as lost_first_arm,
            case when stored.is_counted then 1 when stored.is_retraction then -1 else 0 end as was_counted
        from {{ stored }} as stored
        left join (
            select distinct unit_id
            from (
                select unit_id from {{ exposures }}
                where {{ seqab.from_day_of(from_us, exposures) if from_us is not none else 'false' }}
                union all
                select {{ unit }} as unit_id from {{ stored }} as changed
                where (is_multi_arm or not is_counted) and is_earlier is null
            ) as ids
        ) as stirred on stored.{{ unit }} = stirred.unit_id
        where
            {#- The coalesce keeps a planner from taking the stored units for the smaller side. #}
            coalesce(stored.build_id in (select builds.build_id from {{ builds }} as builds), false)
            and stored.is_earlier is null
            and stirred.unit_id is {{ 'null' if are_quiet else 'not null' }}
    )
{%- endmacro %}


{# What a unit's row carries for the state alone. #}
{% macro carried_columns() %}{{ return(['stays_multi_arm', 'was_multi_arm', 'was_counted'] if seqab.keeps_state() else []) }}{% endmacro %}


{# What is found out about a unit once, and then stored. #}
{% macro known_columns(features) %}
    {{ return(seqab.activation_columns(features) + (['two_valued'] if seqab.has_input('attributes') else [])) }}
{% endmacro %}

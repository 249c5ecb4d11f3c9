{# The stored units, as exposures. A unit's `was_counted` add up to 1 if the stored moves count it, and otherwise to 0. #}
{% macro stored_units(exposures, builds, known) -%}
    {%- set unit = seqab.state_unit_column(exposures) -%}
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
        where
            {#- The coalesce keeps a planner from taking the stored units for the smaller side. #}
            coalesce(stored.build_id in (select builds.build_id from {{ builds }} as builds), false)
            and stored.is_earlier is null
    )
{%- endmacro %}


{# The model that has the first exposure of every unit. #}
{% macro all_first_exposures() %}
    {{ return('seqab_int_stored_first_exposures' if seqab.keeps_state() else 'seqab_int_first_exposures') }}
{% endmacro %}


{# What a unit's row carries for the state alone. #}
{% macro carried_columns() %}{{ return(['stays_multi_arm', 'was_multi_arm', 'was_counted'] if seqab.keeps_state() else []) }}{% endmacro %}


{# What is found out about a unit once, and then stored. #}
{% macro known_columns(features) %}
    {{ return(seqab.activation_columns(features) + (['two_valued'] if seqab.has_input('attributes') else [])) }}
{% endmacro %}

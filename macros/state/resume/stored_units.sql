{#
  The stored_*.sql files are the only way by which state enters the models of other folders. Each macro takes
  `builds`, which a plain run does not have. It then gives back its first argument as it is, or nothing.
#}

{# The exposure ranges that are not stored yet. A frozen experiment has no build, and so no range. #}
{% macro without_stored_exposures(ranges, builds) -%}
    {%- if not builds %}{{ return(ranges) }}{% endif -%}
    (
        select ranges.experiment_id, greatest(ranges.from_us, builds.read_from_us) as from_us, ranges.until_us
        from {{ ranges }} as ranges
        inner join {{ builds }} as builds on ranges.experiment_id = builds.experiment_id and builds.kind = 'cohort'
    ) as unstored
{%- endmacro %}


{#
  The units that this run meets for the first time, and a retraction for each stored unit that has now turned
  up in a second arm. Each row gains its `build_id`.
#}
{% macro without_stored_units(first_exposures, builds) -%}
    {%- if not builds %}{{ return(first_exposures) }}{% endif -%}
    {%- set batch, unit = seqab.batch(), seqab.state_unit_column() -%}
    {%- set stored = seqab.stored_rows('units', batch, [unit] + seqab.segment_columns()) -%}
    {%- set firsts = ['arm'] + seqab.segment_columns() + ['exposed_us'] -%}
    {%- set exposed -%}
        (
            select builds.build_id, units.*
            from {{ first_exposures }} as units
            inner join {{ builds }} as builds on units.experiment_id = builds.experiment_id and builds.kind = 'cohort'
        )
    {%- endset -%}
    {%- if not stored -%}
        (select *, false as is_retraction from {{ exposed }} as exposed) as unstored
    {%- else -%}
        (
            select
                exposed.build_id,
                exposed.experiment_id,
                exposed.unit_id,
                {%- for column in firsts %}
                coalesce(known.{{ column }}, exposed.{{ column }}) as {{ column }},
                {%- endfor %}
                exposed.is_multi_arm or known.arm is not null as is_multi_arm,
                known.arm is not null as is_retraction
            from {{ exposed }} as exposed
            left join (
                select
                    exposed.build_id,
                    exposed.unit_id,
                    {%- for column in firsts %}
                    min(stored.{{ column }}) as {{ column }},
                    {%- endfor %}
                    bool_or(stored.is_multi_arm) as is_multi_arm
                from {{ stored }} as stored
                inner join {{ exposed }} as exposed on stored.build_id = exposed.build_id and stored.{{ unit }} = exposed.unit_id
                group by exposed.build_id, exposed.unit_id
            ) as known on {{ seqab.same('exposed', 'known', 'build_id, unit_id') }}
            where known.arm is null or (not known.is_multi_arm and (exposed.is_multi_arm or exposed.arm <> known.arm))
        ) as unstored
    {%- endif -%}
{%- endmacro %}


{# Every unit of every running experiment: those of seqab_int_units, and the stored ones. #}
{% macro with_stored_units(units, builds) -%}
    {%- if not builds %}{{ return(units) }}{% endif -%}
    {%- set batch, unit = seqab.batch(), seqab.state_unit_column() -%}
    {%- set stored = seqab.stored_rows('units', batch, [unit] + seqab.segment_columns()) -%}
    {%- if not stored %}{{ return(units) }}{% endif -%}
    {%- set columns = seqab.group_columns() ~ ', exposed_us, is_multi_arm, is_retraction' -%}
    {%- set all_rows -%}
        select build_id, unit_id, {{ columns }} from {{ units }}
        union all
        select build_id, {{ unit }} as unit_id, {{ columns }} from {{ stored }} as stored
        where build_id in (select builds.build_id from {{ builds }} as builds where builds.kind = 'cohort')
    {%- endset -%}
    (
        select
            {{ seqab.group_columns('units') }},
            units.unit_id,
            units.exposed_us,
            units.is_multi_arm or retractions.unit_id is not null as is_multi_arm
        from ({{ all_rows }}) as units
        left join (
            select build_id, unit_id from ({{ all_rows }}) as all_rows
            where is_retraction
        ) as retractions on {{ seqab.same('units', 'retractions', 'build_id, unit_id') }}
        where not units.is_retraction
    )
{%- endmacro %}

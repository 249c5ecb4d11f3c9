{{ config(materialized='ephemeral') }}

-- Every unit of every running experiment: the stored ones, and those that are new in this run.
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

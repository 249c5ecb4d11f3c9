-- A row for each unit that this run meets for the first time, as of its first exposure. In an
-- incremental run, also a retraction for each stored unit that has now turned up in a second arm.
{% set batch = seqab.batch() %}
{% set unit = seqab.state_unit_column() %}
{% set firsts = ['arm'] + seqab.segment_columns() + ['exposed_us'] %}
{% set kept = seqab.kept('units', batch, [unit] + seqab.segment_columns()) %}
{% set cohorts = ref('seqab_int_cohorts') %}

with exposed as (
    select
        cohorts.build_id,
        exposures.experiment_id,
        exposures.unit_id,
        min(exposures.arm) as arm,
        {% for column in seqab.segment_columns() %}
            {{ seqab.earliest('exposures.' ~ column, 'exposures.exposed_us') }} as {{ column }},
        {% endfor %}
        min(exposures.exposed_us) as exposed_us,
        min(exposures.arm) <> max(exposures.arm) as is_multi_arm
    from {{ ref('seqab_stg_exposures') }} as exposures
    inner join {{ cohorts }} as cohorts on exposures.experiment_id = cohorts.experiment_id
    where
        {{ seqab.stored_since('exposures', seqab.query_value(cohorts, 'select min(from_us) from ' ~ cohorts)) }}
        and exposures.unit_id is not null
        and exposures.arm is not null
        and exposures.exposed_us >= cohorts.from_us
        and exposures.exposed_us < cohorts.until_us
    group by cohorts.build_id, exposures.experiment_id, exposures.unit_id
)

{% if not kept %}
    select *, false as is_retraction from exposed
{% else %}
    select
        exposed.build_id,
        exposed.experiment_id,
        exposed.unit_id,
        {% for column in firsts %}
            coalesce(known.{{ column }}, exposed.{{ column }}) as {{ column }},
        {% endfor %}
        exposed.is_multi_arm or known.arm is not null as is_multi_arm,
        known.arm is not null as is_retraction
    from exposed
    left join (
        select
            exposed.build_id,
            exposed.unit_id,
            {% for column in firsts %}
                min(kept.{{ column }}) as {{ column }},
            {% endfor %}
            bool_or(kept.is_multi_arm) as is_multi_arm
        from {{ kept }} as kept
        inner join exposed on kept.build_id = exposed.build_id and kept.{{ unit }} = exposed.unit_id
        group by exposed.build_id, exposed.unit_id
    ) as known on {{ seqab.same('exposed', 'known', 'build_id, unit_id') }}
    where known.arm is null or (not known.is_multi_arm and (exposed.is_multi_arm or exposed.arm <> known.arm))
{% endif %}

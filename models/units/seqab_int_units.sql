{{ config(materialized=seqab.internal('units' if seqab.may_view_units() else 'table')) }}

-- Each unit of each experiment. Later models read these columns, and never ask how they were found.
{% set experiments = ref('seqab_stg_experiments') %}
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set ranges = ref('seqab_int_ranges') %}
{% set first_exposures = ref(seqab.all_first_exposures()) %}
{% set phases = ref('seqab_int_phases') if features.has_strata %}
{% set activations = ref('seqab_int_activations') if features.has_activation %}
{% set attributes = ref('seqab_int_unit_attributes') if seqab.has_input('attributes') %}
{% set excluded = ref('seqab_int_excluded_units') if seqab.has_input('exclusions') %}
{% set links = ref('seqab_stg_links') if seqab.has_input('identities') and features.has_links %}

with settings as (
    select distinct
        ranges.experiment_id,
        ranges.multi_arm = 'first' as keeps_first_arm,
        ranges.earlier_units = 'drop' as drops_earlier,
        case ranges.strata when 'day' then {{ seqab.day_us() }} when 'hour' then {{ seqab.hour_us() }} end
            as stratum_us,
        ranges.has_activation,
        ranges.exposures_until_us,
        coalesce(lower(experiments.unit_type), '') as unit_type,
        {{ seqab.type_number('experiments.source_type') }} as type_number
    from {{ ranges }} as ranges
    inner join {{ experiments }} as experiments on ranges.experiment_id = experiments.experiment_id
)

select
    units.experiment_id,
    units.unit_id,
    units.arm,
    units.has_first_arm,
    units.exposed_us,
    units.is_earlier,
    {% for column in seqab.carried_columns() %}
        units.{{ column }},
    {% endfor %}
    {% for segment in seqab.segments() %}
        {{ "coalesce(units.{0}, attributes.{0}, '(none)')".format(segment.column) if segment.table
            else 'units.' ~ segment.column }} as {{ segment.column }},  -- noqa: AL09
    {% endfor %}
    {% if attributes %}
        coalesce(units.two_valued, attributes.two_valued, 0) as two_valued,
    {% endif %}
    {% if links %}
        coalesce(linked.linked_us < settings.exposures_until_us, false) as is_linked,
    {% endif %}
    {% if phases %}
        -- Both terms only grow with time, so their sum is another for each phase and period.
        phases.phase - 1 + coalesce({{ seqab.period_of('units.exposed_us', 'settings.stratum_us') }}, 0) as stratum,
    {% else %}
        0 as stratum,
    {% endif %}
    {% for column in seqab.activation_columns(features) %}
        coalesce(units.{{ column }}, activations.{{ column }}) as {{ column }},
        units.{{ column }} is null as is_new_{{ column }},
    {% endfor %}
    {% if activations %}
        {% set activated_us = 'coalesce(units.level_0_us, activations.level_0_us)' %}
        -- NULL until the unit activates.
        case
            when not settings.has_activation or {{ activated_us }} < units.exposed_us then units.exposed_us
            else {{ activated_us }}
        end as clock_us,
    {% else %}
        units.exposed_us as clock_us,
    {% endif %}
    -- Why the unit is left out of every look, or NULL if it counts. The first reason wins.
    case
        {% if excluded %}
            when for_one.erase = 1 or for_all.erase = 1 then 'erased'
            when for_one.erase = 0 or for_all.erase = 0 then 'excluded'
        {% endif %}
        when units.is_earlier and settings.drops_earlier then 'earlier'
        when units.is_multi_arm and not (units.has_first_arm and settings.keeps_first_arm) then 'multi_arm'
    end as left_out
from {{ first_exposures }} as units
left join settings on units.experiment_id = settings.experiment_id
{% if phases %}
    left join {{ phases }} as phases
        on
            units.experiment_id = phases.experiment_id
            and units.exposed_us >= phases.from_us and units.exposed_us < phases.until_us
{% endif %}
{% if activations %}
    left join {{ activations }} as activations on {{ seqab.same('units', 'activations', 'experiment_id, unit_id') }}
{% endif %}
{% if attributes %}
    left join {{ attributes }} as attributes on {{ seqab.same('units', 'attributes', 'experiment_id, unit_id') }}
{% endif %}
{% if links %}
    left join (
        select {{ seqab.to_type_number('route') }} as type_number, to_id, min(linked_us) as linked_us
        from {{ links }}
        group by {{ seqab.to_type_number('route') }}, to_id
    ) as linked on settings.type_number = linked.type_number and units.unit_id = linked.to_id
{% endif %}
{% if excluded %}
    left join {{ excluded }} as for_one
        on not for_one.is_for_all and units.experiment_id = for_one.scope and units.unit_id = for_one.unit_id
    left join {{ excluded }} as for_all
        on for_all.is_for_all and settings.unit_type = for_all.scope and units.unit_id = for_all.unit_id
{% endif %}

{{ config(enabled=seqab.has_input('attributes'), materialized='ephemeral') }}

-- The attributes that were valid at each new unit's first exposure. Of several values, the least is taken.
{% set experiments = ref('seqab_stg_experiments') %}
{% set attributes = ref('seqab_stg_attributes') %}
{% set first_exposures = ref('seqab_int_first_exposures') %}

{% set columns = seqab.segments() | selectattr('table') | map(attribute='column') | list %}

select
    units.experiment_id,
    units.unit_id,
    {% for column in columns %}
        min({{ seqab.sortable('attributes.' ~ column) }}) as {{ column }},
    {% endfor %}
    case
        {% for column in columns %}
            when min(attributes.{{ column }}) <> max(attributes.{{ column }}) then 1
        {% endfor %}
        when true then 0
    end as two_valued
from {{ first_exposures }} as units
inner join {{ experiments }} as experiments on units.experiment_id = experiments.experiment_id
inner join {{ attributes }} as attributes on units.unit_id = attributes.unit_id
where
    units.two_valued is null
    and attributes.unit_type in ('', lower(experiments.unit_type))
    and attributes.unreadable_time is null
    and units.exposed_us >= attributes.from_us
    and units.exposed_us < attributes.until_us
group by units.experiment_id, units.unit_id

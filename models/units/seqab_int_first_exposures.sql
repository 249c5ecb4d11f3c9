{{ config(materialized=seqab.internal('table') if seqab.keeps_state() else seqab.cte_or_table()) }}

-- Each unit's first exposure, with all that only its other exposures can tell.
{# A stored unit with nothing new is left to seqab_int_stored_first_exposures. #}
{% set exposures = ref('seqab_stg_exposures') %}
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set ranges = ref('seqab_int_ranges') %}
{% set stored = ref('seqab_int_stored_units') if seqab.keeps_state() %}
{% set earlier = ref('seqab_int_stored_earlier') if stored else seqab.earlier_exposures(exposures, ranges) %}

{% set known = seqab.known_columns(features) %}

with ranges as (
    select distinct experiment_id, exposures_from_us, exposures_until_us from {{ ranges }}
),

exposures as {{ seqab.read_in_place() }} (
    select
        exposures.experiment_id,
        exposures.unit_id,
        exposures.arm as seen_arm,
        {% for column in seqab.segment_columns() %}
            exposures.{{ column }},
        {% endfor %}
        {% for column in known %}
            cast(null as bigint) as {{ column }},
        {% endfor %}
        {% if stored %}
            0 as was_multi_arm,
            0 as lost_first_arm,
            cast(null as integer) as was_counted,
        {% endif %}
        exposures.exposed_us
    from {{ exposures }} as exposures
    inner join ranges on exposures.experiment_id = ranges.experiment_id
    where
        {{ seqab.from_day_of(seqab.value_of(ranges, 'min(exposures_from_us)'), exposures) }}
        and exposures.unit_id is not null
        and exposures.arm is not null
        and exposures.exposed_us >= ranges.exposures_from_us
        and exposures.exposed_us < ranges.exposures_until_us
    {% if stored %}
        union all
        select * from {{ stored }}
    {% endif %}
),

sightings as (
    select
        experiment_id,
        unit_id,
        {% for column in seqab.segment_columns() %}
            {{ seqab.earliest(column, 'exposed_us') }} as {{ column }},
        {% endfor %}
        {% for column in known %}
            min({{ column }}) as {{ column }},
        {% endfor %}
        {% if stored %}
            {% set settled_arm = 'case when exposed_us < %d then seen_arm end' % seqab.settling().settled_us %}
            -- An exposure that is not settled may yet be taken out.
            min({{ settled_arm }}) <> max({{ settled_arm }}) or max(was_multi_arm) = 1 as stays_multi_arm,
            max(was_multi_arm) as was_multi_arm,
            cast(sum(was_counted) as integer) as was_counted,
        {% endif %}
        min(seen_arm) as some_arm,
        min(exposed_us) as exposed_us,
        min(seen_arm) <> max(seen_arm) {{ 'or max(was_multi_arm) = 1' if stored }} as is_multi_arm
    from exposures
    group by experiment_id, unit_id
),

-- Few units are seen in two arms, so it is quicker to look theirs up than to rank every unit's exposures.
first_arms as (
    select exposures.experiment_id, exposures.unit_id, min(exposures.seen_arm) as first_arm
    from exposures
    inner join sightings on {{ seqab.same('exposures', 'sightings', 'experiment_id, unit_id, exposed_us') }}
    where sightings.is_multi_arm
    group by exposures.experiment_id, exposures.unit_id
    having min(exposures.seen_arm) = max(exposures.seen_arm) {{ 'and max(exposures.lost_first_arm) = 0' if stored }}
),

units as (
    select
        {% for column in ['experiment_id', 'unit_id'] + seqab.segment_columns() + known + seqab.carried_columns() %}
            sightings.{{ column }},
        {% endfor %}
        sightings.exposed_us,
        sightings.is_multi_arm,
        coalesce(first_arms.first_arm, sightings.some_arm) as arm,
        first_arms.first_arm is not null or not sightings.is_multi_arm as has_first_arm
    from sightings
    left join first_arms on {{ seqab.same('sightings', 'first_arms', 'experiment_id, unit_id') }}
)

select units.*, {{ 'earlier.unit_id is not null' if earlier else 'false' }} as is_earlier
from units
{% if earlier %}
    left join {{ earlier }} as earlier on {{ seqab.same('units', 'earlier', 'experiment_id, unit_id') }}
{% endif %}

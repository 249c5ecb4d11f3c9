-- Each unit of each experiment. Later models read these columns, and never ask how they were found.
{% set exposures = ref('seqab_stg_exposures') %}
{% set ranges = ref('seqab_int_ranges') %}
{% set stored = ref('seqab_int_stored_units') if seqab.keeps_state() %}
{% set quiet = ref('seqab_int_stored_quiet_units') if stored %}

with ranges as (
    select distinct experiment_id, exposures_from_us, exposures_until_us from {{ ranges }}
),

exposures as (
    select
        exposures.experiment_id,
        exposures.unit_id,
        exposures.arm as seen_arm,
        {% for column in seqab.segment_columns() %}
            exposures.{{ column }},
        {% endfor %}
        {% if stored %}
            0 as was_multi_arm,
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

first_exposures as (
    select
        experiment_id,
        unit_id,
        {% for column in seqab.segment_columns() %}
            {{ seqab.earliest(column, 'exposed_us') }} as {{ column }},
        {% endfor %}
        {% if stored %}
            {% set settled_arm = 'case when exposed_us < %d then seen_arm end' % seqab.settling().settled_us %}
            -- The stored moves have a unit in its first arm. An exposure that is not settled may yet be taken out.
            coalesce(min(case when was_counted is not null then seen_arm end), min({{ settled_arm }}), min(seen_arm))
                as arm,
            min({{ settled_arm }}) <> max({{ settled_arm }}) or max(was_multi_arm) = 1 as stays_multi_arm,
            max(was_multi_arm) as was_multi_arm,
            cast(sum(was_counted) as integer) as was_counted,
        {% else %}
            min(seen_arm) as arm,
        {% endif %}
        min(exposed_us) as exposed_us,
        min(seen_arm) <> max(seen_arm) {{ 'or max(was_multi_arm) = 1' if stored }} as is_multi_arm
    from exposures
    group by experiment_id, unit_id
    {% if quiet %}
        union all
        select * from {{ quiet }}
    {% endif %}
)

select
    *,
    -- Every experiment is one stratum, and a unit's delays and windows run from its first exposure.
    0 as stratum,
    exposed_us as clock_us,
    -- Why the unit is left out of every look, or NULL if it counts. The first reason wins.
    case
        when is_multi_arm then 'multi_arm'
    end as left_out
from first_exposures

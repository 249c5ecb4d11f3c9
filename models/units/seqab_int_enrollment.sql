-- A group's units by look: where they are exposed, and where they start to count. That is as their clocks start
-- (wait_us 0), and as windows close. With no activation, one row says both where they are exposed and where clocks
-- start.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set ranges = ref('seqab_int_ranges') %}
{% set units = ref('seqab_int_units') %}

{% set group = seqab.group_columns() %}
{% set time_us = 'units.clock_us + waits.wait_us' if not features.has_activation
    else 'case when waits.is_on_clock then units.clock_us + waits.wait_us else units.exposed_us end' %}
{# An erased unit is counted nowhere. #}
{% set exposed_us = "case when left_out is distinct from 'erased' then exposed_us end" if seqab.has_input('exclusions')
    else 'exposed_us' %}
{% set of_exposures = {
    'all_units': 'count(%s)' % exposed_us,
    'exposed_units': 'count(*) - count(left_out)',
    'multi_arm_units': "count(case when left_out = 'multi_arm' then 1 end)",
    'crossed_units': "count(case when left_out = 'multi_arm' and has_first_arm then 1 end)",
    'excluded_units': "count(case when left_out = 'excluded' then 1 end)" if seqab.has_input('exclusions'),
    'arm_excluded_units': "count(case when left_out = 'excluded' and has_first_arm then 1 end)"
        if seqab.has_input('exclusions'),
    'linked_units': 'count(case when left_out is null and is_linked then 1 end)'
        if seqab.has_input('identities') and features.has_links,
    'two_valued_units': 'count(case when left_out is null and two_valued = 1 then 1 end)'
        if seqab.has_input('attributes'),
    'earlier_units': 'case when is_earlier then count(*) - count(left_out) else 0 end',
} %}

with kinds as (
    select *, true as is_exposure, not has_activation as is_on_clock, 0 as own_wait_us from {{ ranges }}
    union all
    select *, not has_activation as is_exposure, true as is_on_clock, 0 as own_wait_us from {{ ranges }}
    union all
    select *, false as is_exposure, true as is_on_clock, wait_us as own_wait_us from {{ ranges }}
    where wait_us > 0
),

waits as (
    select distinct
        experiment_id, look_every_us, exposures_until_us, stop_us, is_exposure, is_on_clock, own_wait_us as wait_us
    from kinds
),

entries as (
    select
        units.*,
        waits.wait_us,
        waits.is_on_clock,
        waits.is_exposure,
        waits.exposures_until_us,
        {{ seqab.period_of(time_us, 'waits.look_every_us') }} as look_number
    from {{ units }} as units
    inner join waits on units.experiment_id = waits.experiment_id
    where {{ time_us }} < waits.stop_us
)

select
    {{ group }},
    cast(dense_rank() over (order by {{ group }}) as integer) as group_key,
    wait_us,
    look_number,
    is_exposure,
    {% for name, count in of_exposures.items() %}
        case when is_exposure then {{ count or 0 }} else 0 end as {{ name }},
    {% endfor %}
    case when is_on_clock and wait_us = 0 then count(*) - count(left_out) else 0 end as activated_units,
    case
        when not is_on_clock then 0
        {% if features.has_activation %}
            -- A metric with no window stops at the experiment's end, and has no time for a unit that activates later.
            when wait_us = 0 then count(case when left_out is null and clock_us < exposures_until_us then 1 end)
        {% endif %}
        else count(*) - count(left_out)
    end as entered_units,
    min({{ exposed_us }}) as first_exposed_us,
    max({{ exposed_us }}) as last_exposed_us,
    max(clock_us) as last_clock_us
from entries
group by {{ group }}, wait_us, look_number, is_on_clock, is_exposure

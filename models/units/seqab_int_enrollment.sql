-- How many of a group's units start to count at each look: as their clocks start (wait_us 0), and as windows close.
{% set ranges = ref('seqab_int_ranges') %}
{% set units = ref('seqab_int_units') %}

{% set group = seqab.group_columns() %}

with waits as (
    select distinct experiment_id, look_every_us, wait_us
    from (
        select experiment_id, look_every_us, wait_us from {{ ranges }}
        union all
        select experiment_id, look_every_us, 0 as wait_us from {{ ranges }}
    ) as all_waits
),

entries as (
    select
        units.*,
        waits.wait_us,
        {{ seqab.period_of('units.clock_us + waits.wait_us', 'waits.look_every_us') }} as look_number
    from {{ units }} as units
    inner join waits on units.experiment_id = waits.experiment_id
    where units.clock_us + waits.wait_us < {{ seqab.as_of_us() }}
)

select
    {{ group }},
    cast(dense_rank() over (order by {{ group }}) as integer) as group_key,
    wait_us,
    look_number,
    count(*) as all_units,
    count(*) - count(left_out) as units,
    count(case when left_out = 'multi_arm' then 1 end) as multi_arm_units,
    count(case when left_out = 'multi_arm' and has_first_arm then 1 end) as crossed_units,
    min(exposed_us) as first_exposed_us,
    max(exposed_us) as last_exposed_us,
    max(clock_us) as last_clock_us
from entries
group by {{ group }}, wait_us, look_number

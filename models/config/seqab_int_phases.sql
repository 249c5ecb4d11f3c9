{{ config(materialized='ephemeral') }}

-- Each experiment's phases, numbered from 1, without those that lie outside its times. Between them they hold any time.
{% set experiments = ref('seqab_stg_experiments') %}
{% set declared_arms = ref('seqab_stg_arms') if seqab.has_input('arms') %}

{% set forever, in_order = seqab.forever_us(), 'partition by experiment_id order by starts_us' %}

with starts as (
    select experiment_id, starts_us, max(is_declared) = 1 as is_declared
    from (
        select experiment_id, -{{ forever }} as starts_us, 0 as is_declared from {{ experiments }}
        {% if declared_arms %}
            union all
            select experiment_id, coalesce(starts_us, -{{ forever }}) as starts_us, 1 as is_declared
            from {{ declared_arms }}
        {% endif %}
    ) as all_starts
    group by experiment_id, starts_us
),

phases as (
    select starts.*
    from (select *, lead(starts_us) over ({{ in_order }}) as next_us from starts) as starts
    inner join {{ experiments }} as experiments on starts.experiment_id = experiments.experiment_id
    where
        coalesce(starts.next_us > experiments.started_us, true)
        and coalesce(starts.starts_us < experiments.ended_us, true)
)

select
    experiment_id,
    starts_us,
    is_declared,
    cast(row_number() over ({{ in_order }}) as integer) as phase,
    count(*) over (partition by experiment_id) as phase_count,
    case when row_number() over ({{ in_order }}) = 1 then -{{ forever }} else starts_us end as from_us,
    coalesce(lead(starts_us) over ({{ in_order }}), {{ forever }}) as until_us
from phases

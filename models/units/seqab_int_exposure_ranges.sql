-- The experiments whose exposures this run reads, and over which times.
{% set experiments = ref('seqab_stg_experiments') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set builds = ref('seqab_int_builds') if seqab.keeps_state() %}

with ranges as (
    select
        experiment_id,
        coalesce(started_us, -{{ seqab.forever_us() }}) as from_us,
        least(ended_us, as_of_us) as until_us
    from {{ experiments }}
    where experiment_id in (
        select requested.experiment_id from {{ requested }} as requested
        where requested.route = 'events'
    )
)

select * from {{ seqab.without_stored_exposures('ranges', builds) if builds else 'ranges' }}

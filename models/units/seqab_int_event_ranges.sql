-- How far back this run reads the events of each analysis: to the day of its first exposure, less its CUPED period.
{% set requested = ref('seqab_int_requested_analyses') %}
{% set enrollment = ref('seqab_int_enrollment') %}
{% set builds = ref('seqab_int_builds') if seqab.keeps_state() %}

with exposed as (
    select experiment_id, min(first_exposed_us) as first_exposed_us
    from {{ enrollment }}
    group by experiment_id
),

ranges as (
    select
        requested.experiment_id,
        requested.metric_id,
        {{ seqab.day_start_us('exposed.first_exposed_us') }} - coalesce(requested.cuped_us, 0) as events_from_us
    from {{ requested }} as requested
    left join exposed on requested.experiment_id = exposed.experiment_id
    where requested.route = 'events'
)

select * from {{ seqab.without_stored_event_times('ranges', requested, builds) if builds else 'ranges' }}

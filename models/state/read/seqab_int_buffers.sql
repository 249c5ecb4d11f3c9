{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- How long before a unit starts to count an event can still matter to it. Windows and CUPED look back, and one more
-- day allows for events that carry only a day.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set exposures = ref('seqab_stg_exposures') %}
{% set experiments = ref('seqab_stg_experiments') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set sides = ref('seqab_stg_sides') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set stored_tallies = ref('seqab_int_stored_tallies') if features.has_activation %}

{% set as_of_us, month_us = seqab.as_of_us(), seqab.grace_us() %}

with
{% if features.has_activation %}
    -- CUPED and the activation's own levels go by the first exposure, which can be long before a unit activates.
    activated as (
        select requested.*, experiments.started_us, experiments.ended_us
        from {{ requested }} as requested
        inner join {{ experiments }} as experiments on requested.experiment_id = experiments.experiment_id
        where
            requested.activation_metric is not null and requested.route = 'events'
            and coalesce(requested.cuped_us, requested.exposure_level) is not null
            and coalesce(
                experiments.ended_us + requested.wait_us + coalesce(requested.activation_us, 0)
                > {{ as_of_us - 2 * month_us }}, true
            )
    ),

    starts as (
        select experiment_id, min(exposed_us) as started_us
        from (
            select experiment_id, exposed_us from {{ exposures }}
            where
                not {{ seqab.is_stray('exposed_us') }} and experiment_id in (
                    select activated.experiment_id from activated
                    where activated.started_us is null and activated.activation_us is null
                )
            union all
            select name as experiment_id, {{ seqab.day_from_us('day') }} as exposed_us from {{ stored_tallies }}
            where input = 'exposures'
        ) as times
        group by experiment_id
    ),
{% endif %}

{% set age_us = seqab.greatest('%s - coalesce(activated.started_us, starts.started_us)'
    % seqab.least('activated.ended_us', as_of_us), 0) %}

needs as (
    select
        sides.event_name,
        sides.source,
        coalesce(metrics.delay_us + metrics.window_us, 0) + coalesce(metrics.cuped_us, 0) as back_us
    from {{ metrics }} as metrics
    inner join {{ sides }} as sides on {{ seqab.same('metrics', 'sides', 'metric_id, unit_type') }}
    where
        coalesce(metrics.delay_us + metrics.window_us, metrics.cuped_us) is not null
        and (sides.funnel_level = 0 or metrics.pair_error is null)
    {% if features.has_activation %}
        union all
        select
            sides.event_name,
            sides.source,
            -- With no window that is the whole experiment, in whole months, so that the buffer is seldom made anew.
            coalesce(activated.activation_us + 1, ({{ seqab.int_divide(age_us, month_us) }} + 2) * {{ month_us }})
            + activated.wait_us + coalesce(activated.cuped_us, 0) as back_us
        from activated
        inner join {{ sides }} as sides on {{ seqab.same('activated', 'sides', 'metric_id, unit_type') }}
        left join starts on activated.experiment_id = starts.experiment_id
        where activated.cuped_us is not null or sides.funnel_level >= activated.exposure_level
    {% endif %}
)

select event_name as name, max(back_us) + {{ seqab.day_us() }} as keep_us, count(source) < count(*) as reads_events
from needs
group by event_name

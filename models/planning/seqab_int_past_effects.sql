{{ config(enabled=not seqab.infers_in_sql(), materialized='ephemeral') }}

-- The final estimate of each comparison that can teach something about the size of effects.
{% set analyses = ref('seqab_int_analyses') %}
{% set results = ref('seqab_results') %}
{% set moments = ref('seqab_int_compared_moments') %}

with latest as (
    select * from {{ seqab.latest_moments(moments, analyses, 'other_arm') }} as latest_moments
),

estimates as (
    select
        results.experiment_id,
        results.metric_id,
        results.arm,
        results.effect,
        results.alpha,
        controls.adjusted_variance / controls.units + arms.adjusted_variance / arms.units as estimate_variance,
        controls.adjusted_variance as control_variance
    from {{ results }} as results
    inner join {{ analyses }} as analyses
        on {{ seqab.same('results', 'analyses', 'experiment_id, metric_id') }}
    inner join latest as arms on {{ seqab.same('results', 'arms', 'experiment_id, metric_id, arm') }}
    inner join latest as controls
        on {{ seqab.same('results', 'controls', 'experiment_id, metric_id') }} and results.control_arm = controls.arm
    where
        results.segment = 'all'
        and arms.other_arm in ('', controls.arm)
        and controls.other_arm in ('', arms.arm)
        and results.effect is not null
        and {{ seqab.least('arms.units', 'controls.units') }} >= {{ seqab.greatest('analyses.min_units', 2) }}
        and analyses.is_ended
        -- A bandit's estimates are biased, and so are those of a broken split.
        and analyses.allocation = 'fixed'
        and results.is_trusted
)

select
    *,
    -- Arms share their control's noise, and often an idea, so together they count as one experiment.
    1 / {{ seqab.as_double('count(*) over (partition by experiment_id, metric_id)') }} as weight
from estimates
where estimate_variance > 0

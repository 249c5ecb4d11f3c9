{{ config(enabled=seqab.has_input('experiment_metrics') and not seqab.infers_in_sql(), materialized='ephemeral') }}

-- What a plan is made from, for each metric with an mde.
{% set arms = ref('seqab_int_arms') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set comparisons = ref('seqab_int_comparisons') %}
{% set moments = ref('seqab_moments') %}
{% set compared_moments = ref('seqab_int_compared_moments') %}
{% set recent_traffic = ref('seqab_int_recent_traffic') %}

{% set has_baseline = 'latest.units >= analyses.min_units and latest.units >= 2' %}

with analyses as (
    select *, count(*) over (partition by experiment_id, role) as metric_count
    from {{ analyses }}
),

-- The smallest treatment is the last to reach its power.
treatments as (
    select
        tuning.experiment_id,
        tuning.metric_id,
        tuning.arm,
        tuning.tuned_rho_squared,
        shares.planned_share,
        shares.arm_count,
        row_number() over (
            partition by tuning.experiment_id, tuning.metric_id order by shares.planned_share, tuning.arm
        ) as size_rank
    from {{ seqab.tuning(analyses, arms) }} as tuning
    inner join {{ arms }} as shares on {{ seqab.same('tuning', 'shares', 'experiment_id, arm') }}
    where tuning.arm <> tuning.control_arm and shares.planned_share is not null
),

totals as (
    select experiment_id, metric_id, sum(units) as units
    from {{ seqab.latest_moments(moments, analyses) }} as latest_moments
    group by experiment_id, metric_id
),

clocks as (
    select
        experiment_id,
        metric_id,
        plan_share,
        planned_days - elapsed_days as days_left,
        row_number() over (partition by experiment_id, metric_id order by look_at desc, arm asc) as age
    from {{ comparisons }}
    where segment = 'all' and elapsed_days is not null
)

{% set pair_share = seqab.stratum_weight('controls.planned_share', 'treatments.planned_share') %}
{# With strata, the units so far are worth as many as would weigh the same at the planned split. #}
{% set worth = 'coalesce(weights.pair_weight / %s, totals.units, 0)' % pair_share %}

select
    analyses.*,
    coalesce(totals.units, 0) as plain_units,
    {{ worth }} as units,
    case when {{ has_baseline }} then latest.mean end as control_mean,
    case when {{ has_baseline }} then latest.adjusted_variance end as control_variance,
    case when analyses.higher_is_better then analyses.mde else -analyses.mde end as lift,
    controls.planned_share as control_share,
    treatments.planned_share as treatment_share,
    treatments.tuned_rho_squared,
    case
        when analyses.correction = 'none' or analyses.role = 'guardrail' then 1
        else analyses.metric_count * (treatments.arm_count - 1)
    end as family_size,
    traffic.entered_units - coalesce(totals.units, 0) + {{ worth }} as entered_units,
    traffic.units_per_look,
    traffic.units_per_day,
    -- The size that the experiment will have at the end of its plan, or had.
    case when analyses.method in {{ seqab.methods_that_are('follows_plan') }} and {{ worth }} > 0 then coalesce(
        case when clocks.days_left > 0 then {{ worth }} + traffic.units_per_day * clocks.days_left end,
        {{ worth }} / nullif(clocks.plan_share, 0)
    ) end as plan_units,
    coalesce(analyses.ended_us <= {{ seqab.as_of_us() }}, false) as is_closed,
    case when analyses.route = 'events' then analyses.wait_us else 0 end
    / {{ seqab.as_double(seqab.day_us()) }} as wait_days
from analyses
left join treatments
    on {{ seqab.same('analyses', 'treatments', 'experiment_id, metric_id') }} and treatments.size_rank = 1
left join {{ arms }} as controls
    on analyses.experiment_id = controls.experiment_id and analyses.control_arm = controls.arm
left join totals on {{ seqab.same('analyses', 'totals', 'experiment_id, metric_id') }}
left join {{ seqab.latest_moments(compared_moments, analyses, 'other_arm') }} as latest
    on
        {{ seqab.same('analyses', 'latest', 'experiment_id, metric_id') }}
        and analyses.control_arm = latest.arm and latest.other_arm in ('', treatments.arm)
left join {{ compared_moments }} as weights
    on
        {{ seqab.same('latest', 'weights', 'experiment_id, metric_id, arm, other_arm, look_at') }}
        and weights.segment = 'all'
left join {{ recent_traffic }} as traffic
    on {{ seqab.same('analyses', 'traffic', 'experiment_id, metric_id') }}
left join clocks on {{ seqab.same('analyses', 'clocks', 'experiment_id, metric_id') }} and clocks.age = 1
where analyses.mde is not null

{{ config(materialized='ephemeral') }}

-- How far each comparison is through its planned_days: the lesser of the shares of its days and of its expected
-- units, and past the plan the greater. docs/methods.md says why.
{% set analyses = ref('seqab_int_analyses') %}
{% set moments = ref('seqab_int_compared_moments') %}

{% set key = seqab.key_columns() %}
{% set day_us = seqab.as_double(seqab.day_us()) %}
{% set look_us = seqab.epoch_us('treatments.look_at', 'timestamp') %}
{% set now_us = seqab.least(look_us, 'case when treatments.is_partial then %d end' % seqab.as_of_us()) %}
{% set a_week_earlier = 'partition by %s order by elapsed_us range between unbounded preceding and %d preceding'
    % (key, 7 * seqab.day_us()) %}

with plans as (
    select
        analyses.experiment_id,
        analyses.metric_id,
        analyses.control_arm,
        analyses.planned_days,
        -- The clock starts when the first unit could count.
        analyses.started_us + case
            when analyses.route = 'summaries' then 0 else analyses.delay_us + coalesce(analyses.window_us, 0)
        end as clock_start_us,
        -- It stops with the metric's data, though looks go on while another metric's windows are open.
        case
            when analyses.route <> 'summaries' then {{ seqab.least(
                'analyses.ended_us + coalesce(analyses.delay_us + analyses.window_us + %s, 0)'
                    % 'coalesce(analyses.activation_us, 0)',
                'analyses.cutoff_us'
            ) }}
        end as clock_stop_us
    from {{ analyses }} as analyses
    where analyses.planned_days is not null and analyses.started_us is not null
),

looks as (
    select
        {{ seqab.key_columns('treatments') }},
        treatments.look_at,
        plans.planned_days,
        plans.clock_start_us,
        -- Effective units can fall, and the weight of the strata cannot.
        coalesce(treatments.pair_weight, {{ seqab.as_double('treatments.units + coalesce(controls.units, 0)') }})
            as pair_units,
        {{ seqab.least(now_us, 'plans.clock_stop_us') }} - plans.clock_start_us as elapsed_us
    from plans
    inner join {{ moments }} as treatments
        on {{ seqab.same('plans', 'treatments', 'experiment_id, metric_id') }} and plans.control_arm <> treatments.arm
    left join {{ moments }} as controls on {{ seqab.faces('treatments', 'controls', 'plans.control_arm') }}
    where treatments.other_arm in ('', plans.control_arm)
),

dated as (
    select
        *,
        elapsed_us / {{ day_us }} as elapsed_days,
        coalesce(last_value(elapsed_us) over ({{ a_week_earlier }}), 0) / {{ day_us }} as earlier_days,
        coalesce(last_value(pair_units) over ({{ a_week_earlier }}), 0) as earlier_units,
        max(case when elapsed_us / {{ day_us }} <= planned_days then look_at end) over (partition by {{ key }})
            as last_look_in_plan
    from looks
),

paced as (
    select
        *,
        {{ seqab.greatest('(pair_units - earlier_units) / nullif(elapsed_days - earlier_days, 0)', 0) }}
            as units_per_day,
        max(case when look_at = last_look_in_plan then pair_units end) over (partition by {{ key }}) as units_in_plan
    from dated
)

select
    {{ key }},
    look_at,
    elapsed_days,
    {{ seqab.to_timestamp('clock_start_us + cast(round(planned_days * ' ~ day_us ~ ') as bigint)') }} as plan_ends_at,
    case
        when elapsed_days <= 0 or pair_units <= 0 then 0
        when elapsed_days <= planned_days
            then {{ seqab.least(
                'elapsed_days / planned_days', 'pair_units / (pair_units + units_per_day * (planned_days - elapsed_days))'
            ) }}
        else {{ seqab.greatest('elapsed_days / planned_days', 'pair_units / nullif(units_in_plan, 0)') }}
    end as plan_share
from paced

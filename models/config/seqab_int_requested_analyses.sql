-- Which metrics each experiment measures, and how, from configuration rows without errors.
{% set experiment_metrics = ref('seqab_stg_experiment_metrics') if seqab.has_input('experiment_metrics') %}
{% set experiments = ref('seqab_stg_experiments') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set config_errors = ref('seqab_int_config_errors') %}
{% set summaries = ref('seqab_int_summaries') if seqab.has_summaries() %}
{% set sides = ref('seqab_stg_sides') %}
{% set phases = ref('seqab_int_phases') if seqab.may_set(seqab.config_input('arms'), 'starts_at') %}
{% set activation_steps = ref('seqab_int_activation_steps')
    if seqab.may_set(seqab.config_input('experiments'), 'activation_metric') %}

with errors as (
    select * from {{ config_errors }}
),

experiments as (
    select * from {{ experiments }} as candidates
    where experiment_id is not null and not exists (
        select 1 from errors
        where errors.experiment_id = candidates.experiment_id and errors.scope = 'experiment'
    )
),

metrics as (
    select * from {{ metrics }} as candidates
    where metric_id is not null and not exists (
        select 1 from errors
        where errors.metric_id = candidates.metric_id and errors.scope = 'metric'
    )
),

listed as (
    select listed.* from {{ experiment_metrics or seqab.no_config('experiment_metrics') }} as listed
),

summarised as (
    {% if summaries %}
        select
            experiment_id,
            metric_id,
            min(route) as route,
            count(case when is_ended then 1 end) > 0 as is_ended,
            coalesce(min(cast({{ seqab.looks_binary() }} as integer)) = 1, false) as is_binary
        from {{ summaries }}
        group by experiment_id, metric_id
    {% else %}
        select experiment_id, metric_id, {{ seqab.as_text('null') }} as route, false as is_ended, false as is_binary
        from listed
        where false
    {% endif %}
),

routes as (
    select experiment_id, min(route) as route from summarised
    group by experiment_id
),

-- The metrics whose funnels lead through the activation, each with its first level that runs from exposure.
activations as (
    {% if activation_steps %}
        select
            steps.experiment_id,
            sides.metric_id,
            min(sides.funnel_level) as exposure_level,
            max(steps.activation_us) as activation_us,
            max(steps.funnel_depth) as funnel_depth,
            count(case when steps.is_linked then 1 end) > 0 as is_linked
        from {{ activation_steps }} as steps
        inner join {{ sides }} as sides on steps.level_metric_id = sides.level_metric_id
        group by steps.experiment_id, sides.metric_id
    {% else %}
        {{ seqab.literal_rows({
            'experiment_id': 'text', 'metric_id': 'text', 'exposure_level': 'integer', 'activation_us': 'bigint',
            'funnel_depth': 'integer', 'is_linked': 'boolean',
        }, []) }}
    {% endif %}
),

wanted as (
    select distinct experiment_id, metric_id from listed
    union all
    select experiment_id, metric_id from summarised
    where
        not exists (
            select 1 from listed
            where listed.experiment_id = summarised.experiment_id
        )
    union all
    select distinct experiments.experiment_id, metrics.metric_id
    from experiments cross join metrics
    where
        not exists (
            select 1 from listed
            where listed.experiment_id = experiments.experiment_id
        )
        and not exists (
            select 1 from routes
            where routes.experiment_id = experiments.experiment_id
        )
        and not exists (
            select 1 from activations
            where
                activations.experiment_id = experiments.experiment_id
                and activations.metric_id = metrics.metric_id and activations.exposure_level = 0
        )
)

{% set has_negatives = '(metrics.at_least is null and %s)'
    % seqab.aggregation_has('has_negatives', 'metrics.aggregation') %}
{% set quantile = "case when coalesce(routes.route, '') <> 'summaries' then metrics.quantile end" %}
{% set tests_novelty %}
    listed.novelty_days is not null and routes.route is null and metrics.aggregation in ('conversion', 'count', 'sum')
    and metrics.denominator_event_name is null and metrics.quantile is null and metrics.window_us is null
    and metrics.delay_us = 0 and metrics.after_metric is null
{% endset %}

select
    wanted.experiment_id,
    wanted.metric_id,
    coalesce(routes.route, 'events') as route,
    experiments.started_us is not null as has_start,
    experiments.ended_us is not null as has_end,
    experiments.control_arm,
    experiments.alpha,
    experiments.correction,
    experiments.allocation,
    experiments.min_weight,
    experiments.bandit_prior,
    experiments.multi_arm,
    experiments.earlier_units,
    experiments.strata,
    experiments.strata <> 'phase' {{ 'or phases.phase_count > 1' if phases }} as has_strata,
    experiments.activation_metric,
    activation.activation_us,
    activation.funnel_depth as activation_depth,
    own_levels.exposure_level,
    coalesce(activation.is_linked, false) or count(linked.metric_id) over (partition by wanted.experiment_id) > 0
        as has_links,
    -- Every unit that counts has passed the steps of its activation, so those can decide nothing.
    case
        when own_levels.exposure_level = 0 then 'secondary'
        else coalesce(listed.role, '{{ seqab.config_columns("experiment_metrics").role.default }}')
    end as role,
    -- Whether every unit's value is 0 or 1.
    case
        when routes.route = 'summaries' then coalesce(summarised.is_binary, true)
        when metrics.quantile is not null then false
        when metrics.at_least is not null then metrics.denominator_event_name is null
        else
            metrics.denominator_event_name is null
            and coalesce(metrics.floor, 0) <= 0
            and case metrics.aggregation
                {% for name, aggregation in seqab.aggregations().items() %}
                    when '{{ name }}' then {{ aggregation.is_binary }}
                {% endfor %}
            end
    end as is_binary,
    -- Whether no unit's value can be under 0.
    case
        when routes.route = 'summaries' or metrics.cap < 0 then false
        when metrics.denominator_event_name is null
            then not {{ has_negatives }} or coalesce(metrics.floor, -1) >= 0
        else
            (not {{ has_negatives }} or coalesce(metrics.floor, -1) = 0)
            and not {{ seqab.aggregation_has('has_negatives', 'metrics.denominator_aggregation') }}
    end as is_non_negative,
    -- Only the run that made imported moments knows whether their last window had closed.
    case when routes.route = 'imported_moments' then coalesce(summarised.is_ended, false) end as had_ended,
    listed.mde,
    listed.margin,
    listed.novelty_days,
    case when {{ tests_novelty }} then cast(round(listed.novelty_days * {{ seqab.day_us() }}) as bigint) end
        as novelty_us,
    {% for setting in seqab.config_columns('method_settings') if setting != 'variance_guard' %}
        coalesce(listed.{{ setting }}, experiments.{{ setting }}) as {{ setting }},
    {% endfor %}
    coalesce(listed.variance_guard, experiments.variance_guard) and {{ quantile }} is null as variance_guard,
    metrics.unit_type,
    metrics.funnel_depth,
    metrics.event_name,
    metrics.denominator_event_name,
    metrics.aggregation,
    case when {{ tests_novelty }} then metrics.aggregation else metrics.denominator_aggregation end
        as denominator_aggregation,
    metrics.cap,
    metrics.floor,
    metrics.at_least,
    metrics.is_single,
    coalesce(metrics.filter_text, metrics.denominator_filter_text) is not null as has_filter,
    metrics.cap_percentile,
    {{ quantile }} as quantile,
    metrics.after_metric,
    metrics.pair_error_code,
    metrics.pair_error,
    metrics.higher_is_better,
    metrics.event_precision,
    -- In revenue per order, an order of unknown value must leave both sides. Elsewhere it adds 0.
    coalesce(metrics.event_name = metrics.denominator_event_name, false)
    and ({{ seqab.reads_values('metrics.aggregation') }} or {{ seqab.reads_values('metrics.denominator_aggregation') }})
        as skips_bad_values,
    metrics.delay_us,
    metrics.window_us,
    metrics.cuped_us,
    -- Whether it matters to the results who was exposed before the start.
    metrics.cuped_us is not null or experiments.earlier_units = 'drop' as uses_earlier,
    -- From exposure to the instant at which a unit starts to count: the last one of its window.
    coalesce(metrics.delay_us + metrics.window_us - 1, 0) as wait_us
from wanted
inner join experiments on wanted.experiment_id = experiments.experiment_id
inner join metrics
    on
        wanted.metric_id = metrics.metric_id
        and (experiments.source_type = metrics.unit_type or not metrics.has_unit_types)
{% if phases %}
    inner join {{ phases }} as phases on wanted.experiment_id = phases.experiment_id and phases.phase = 1
{% endif %}
left join activations as activation
    on wanted.experiment_id = activation.experiment_id and experiments.activation_metric = activation.metric_id
left join activations as own_levels on {{ seqab.same('wanted', 'own_levels', 'experiment_id, metric_id') }}
left join (
    select distinct metric_id, unit_type from {{ sides }}
    where is_linked
) as linked on {{ seqab.same('metrics', 'linked', 'metric_id, unit_type') }}
left join listed on {{ seqab.same('wanted', 'listed', 'experiment_id, metric_id') }}
left join summarised on {{ seqab.same('wanted', 'summarised', 'experiment_id, metric_id') }}
left join routes on wanted.experiment_id = routes.experiment_id
where not exists (
    select 1 from errors
    where {{ seqab.same('errors', 'wanted', 'experiment_id, metric_id') }} and errors.scope = 'analysis'
)

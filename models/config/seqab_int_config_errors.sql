-- Configuration rows that are wrong in themselves, whatever the data holds.
{% set experiments = ref('seqab_stg_experiments') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set sides = ref('seqab_stg_sides') %}
{% set experiment_metrics = ref('seqab_stg_experiment_metrics') if seqab.has_input('experiment_metrics') %}
{% set declared_arms = ref('seqab_stg_arms') if seqab.has_input('arms') %}
{% set exclusions = ref('seqab_stg_exclusions') if seqab.has_input('exclusions') %}
{% set summaries = ref('seqab_int_summaries') if seqab.has_summaries() and seqab.has_input('attributes') %}
{% set activation_steps = ref('seqab_int_activation_steps')
    if seqab.may_set(seqab.config_input('experiments'), 'activation_metric') %}

{% set inputs = {
    'experiments': {'rows': experiments, 'scope': 'experiment', 'ids': ['experiment_id']},
    'metrics': {'rows': metrics, 'scope': 'metric', 'ids': ['metric_id']},
    'experiment_metrics': {'rows': experiment_metrics, 'scope': 'analysis', 'ids': ['experiment_id', 'metric_id']},
    'arms': {'rows': declared_arms, 'scope': 'experiment', 'ids': ['experiment_id', 'arm']},
} %}

with judged_metrics as (
    select
        metric_id,
        problem,
        copies > 1 or cap <= floor as has_other_error,
        coalesce(error_code, 'invalid_combination') as error_code,
        coalesce(error, case
            {% for condition, words in seqab.invalid_combinations() %}
                when {{ condition }} then {{ seqab.literal(words) }}
            {% endfor %}
        end) as error
    from {{ metrics }}
),

wrong_metrics as (
    select * from judged_metrics
    where coalesce(error, problem) is not null or has_other_error
)

{% for name, input in inputs.items() if input.rows %}
    {% set row = 'seqab_' ~ name ~ ' row "{' ~ input.ids | join('}", "{') ~ '}"' %}
    {% set subject = {
        'experiment_id': 'experiment_id' if 'experiment_id' in input.ids else 'null',
        'metric_id': 'metric_id' if 'metric_id' in input.ids else 'null',
        'scope': input.scope,
    } %}
    select distinct {{ seqab.problem('invalid_value', row ~ ': {problem}', **subject) }}
    from {{ input.rows }}
    where problem is not null

    union all

    select distinct {{ seqab.problem('repeated_id',
        row ~ ' appears {copies} times. Keep one.', rows='copies', **subject) }}
    from {{ input.rows }}
    where copies > 1 and {{ input.ids | join(' is not null and ') }} is not null

    union all

    {% if name in ['experiment_metrics', 'arms'] %}
        select {{ seqab.problem('unknown_experiment',
            row ~ ': experiment_id "{experiment_id}" is not in seqab_experiments. Correct it or add it there.',
            **subject) }}
        from {{ input.rows }} as listed
        where
            experiment_id is not null and not exists (
                select 1 from {{ experiments }} as experiments
                where experiments.experiment_id = listed.experiment_id
            )

        union all
    {% endif %}
{% endfor %}

{% if experiment_metrics %}
    select {{ seqab.problem('unknown_metric',
        'seqab_experiment_metrics row "{experiment_id}", "{metric_id}": metric_id "{metric_id}" is not in
        seqab_metrics. Add it there, or use one of: {substr(known.metric_ids, 1, 300)}.',
        'experiment_id', 'metric_id', scope='analysis') }}
    from {{ experiment_metrics }} as listed
    cross join (
        select {{ seqab.join_texts('metric_id', ', ') }} as metric_ids from {{ metrics }}
        where unit_type = ''
    ) as known
    where
        metric_id is not null and not exists (
            select 1 from {{ metrics }} as metrics
            where metrics.metric_id = listed.metric_id
        )

    union all
{% endif %}

{% if exclusions %}
    select {{ seqab.problem('invalid_exclusion',
        '{wrong.row_count} rows of seqab_exclusions for experiment "{experiments.experiment_id}" cannot be used.
        In one{wrong.which}, {wrong.problem}', 'experiments.experiment_id',
        rows='wrong.row_count', scope='experiment') }}
    from (
        select
            experiment_id,
            unit_type,
            count(*) as row_count,
            min({{ seqab.sortable('problem') }}) as problem,
            ', whose reason is "' || {{ seqab.earliest('reason', seqab.sortable('problem')) }} || '"' as which
        from {{ exclusions }}
        where problem is not null
        group by experiment_id, unit_type
    ) as wrong
    inner join {{ experiments }} as experiments on {{ seqab.applies_to('wrong', 'experiments') }}

    union all
{% endif %}

{% for table in (seqab.attribute_inputs() if seqab.has_input('attributes') else []) if table.error %}
    select distinct {{ seqab.problem(table.code,
        'Experiment "{experiment_id}" cannot be cut into segments: {error}', 'experiment_id', scope='experiment') }}
    from (select *, {{ seqab.literal(table.error) }} as error from {{ experiments }}) as experiments
    where
        experiment_id is not null and {{ seqab.has_ids_for(table, 'unit_type') }}
        {% if summaries %}
            and experiment_id not in (select summaries.experiment_id from {{ summaries }} as summaries)
        {% endif %}

    union all
{% endfor %}

{% if activation_steps %}
    select distinct {{ seqab.problem(none,
        'seqab_experiments row "{experiment_id}": activation_metric "{activation_metric}" {error}',
        'experiment_id', scope='experiment') }}
    from (
        select
            experiments.experiment_id,
            experiments.activation_metric,
            case when metrics.metric_id is null then 'unknown_metric' else 'invalid_activation' end as error_code,
            case
                when metrics.metric_id is null then 'is not in seqab_metrics. Add it there, or correct it.'
                when coalesce(wrong_metrics.metric_id, wrong_steps.metric_id) is not null
                    then 'has an error, or a step before it has. Fix that.'
                when metrics.aggregation <> 'conversion' or metrics.denominator_event_name is not null
                    then 'is not a conversion. Use a metric with the aggregation conversion, and no denominator.'
                else 'cannot be measured: ' || steps.pair_error
            end as error
        from {{ experiments }} as experiments
        left join {{ metrics }} as metrics on experiments.activation_metric = metrics.metric_id
        left join {{ activation_steps }} as steps on experiments.experiment_id = steps.experiment_id
        left join wrong_metrics on experiments.activation_metric = wrong_metrics.metric_id
        left join wrong_metrics as wrong_steps on steps.level_metric_id = wrong_steps.metric_id
        where experiments.activation_metric is not null
    ) as activations
    where error is not null

    union all
{% endif %}

{% set end = "{case when ended_us = cutoff_us then 'cutoff_at' else 'ended_at' end}" %}
select {{ seqab.problem('ends_before_start',
    'seqab_experiments row "{experiment_id}": ' ~ end ~ ' {' ~ seqab.time_text('ended_us') ~ '} is not after
    started_at {' ~ seqab.time_text('started_us') ~ '}. Use a later ' ~ end ~ ', or none.',
    'experiment_id', scope='experiment') }}
from {{ experiments }}
where ended_us <= started_us

union all

select distinct {{ seqab.problem('cap_below_floor',
    'seqab_metrics row "{metric_id}": cap {' ~ seqab.number_text('cap') ~ '} is not above
    floor {' ~ seqab.number_text('floor') ~ '}. Use a higher cap or a lower floor.',
    metric_id='metric_id', scope='metric') }}
from {{ metrics }}
where cap <= floor

union all

select distinct
    {{ seqab.problem(none, 'seqab_metrics row "{metric_id}": {error}', metric_id='metric_id', scope='metric') }}
from wrong_metrics
where error is not null and problem is null

union all

select distinct {{ seqab.problem('invalid_funnel',
    'seqab_metrics row "{metric_id}": the earlier step "{level_metric_id}" of its funnel has an error. Fix that.',
    metric_id='metric_id', scope='metric') }}
from {{ sides }}
where funnel_level > 0 and level_metric_id in (select wrong_metrics.metric_id from wrong_metrics)

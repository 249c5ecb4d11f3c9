{{ config(materialized='ephemeral') }}

-- Configuration that is allowed, but is probably not what was meant.
{% set experiments = ref('seqab_stg_experiments') %}
{% set metrics = ref('seqab_stg_metrics') %}
{% set experiment_metrics = ref('seqab_stg_experiment_metrics') if seqab.has_input('experiment_metrics') %}
{% set declared_arms = ref('seqab_stg_arms') if seqab.has_input('arms') %}
{% set exclusions = ref('seqab_stg_exclusions') if seqab.has_input('exclusions') %}
{% set analyses = ref('seqab_int_analyses') %}

{% set inputs = {
    'experiments': (seqab.config_input('experiments'), experiments),
    'metrics': (seqab.config_input('metrics'), metrics),
    'experiment_metrics': (seqab.config_input('experiment_metrics'), experiment_metrics),
    'arms': (seqab.config_input('arms'), declared_arms),
    'exclusions': (seqab.config_input('exclusions'), exclusions),
} %}

with analyses as (
    select * from {{ analyses }}
)

{% for name, (input, staged) in inputs.items() %}
    {% set known = input.known_columns | list %}
    {% for column in input.columns if column not in known %}
        select
            'unknown_column' as code,
            'nothing' as scope,
            {{ seqab.as_text('null') }} as experiment_id,
            {{ seqab.as_text('null') }} as metric_id,
            count(*) as affected_rows,
            {{ seqab.literal(
                'seqab_' ~ name ~ ' has a column "' ~ column ~ '" that seqab does not read. The nearest known name is "'
                ~ seqab.nearest_name(column, known) ~ '". Rename it or leave it out.'
            ) }} as message
        from {{ staged }}

        union all
    {% endfor %}
{% endfor %}

{% for name, (input, staged) in inputs.items() %}
    {% for column in seqab.columns_with_lost_offsets(input) %}
        select {{ seqab.problem('seed_time_offset',
            'dbt seed drops the UTC offset from ' ~ column ~ ' in seqab_' ~ name ~ ', so a time that has one is read
            wrongly. Set that column to text under column_types, and run dbt seed --full-refresh.', rows='count(*)') }}
        from {{ staged }}
        where {{ column | replace('_at', '_us') }} is not null

        union all
    {% endfor %}
{% endfor %}

select {{ seqab.problem('huge_relative_change',
    'Experiment "{experiment_id}", metric "{metric_id}" has an mde or margin of
    {' ~ seqab.number_text(seqab.greatest('mde', 'margin')) ~ '}, which is 100% or more. These are relative: 0.02 is 2%.',
    'experiment_id', 'metric_id') }}
from analyses
where mde >= 1 or margin >= 1

union all

select {{ seqab.problem('unused_option',
    'Experiment "{experiment_id}", metric "{metric_id}" has a margin, which only a guardrail uses. Set role to
    guardrail, or remove the margin.', 'experiment_id', 'metric_id') }}
from analyses
where margin is not null and role <> 'guardrail'

union all

{% for side in ['', 'denominator_'] if seqab.has_input('sources') %}
    select distinct {{ seqab.problem('unused_option',
        'Metric "{metric_id}" reads every row of its ' ~ side ~ 'source, so its ' ~ side ~ 'event_name does not apply.
        Remove it, or write it as a filter.', metric_id='metric_id') }}
    from {{ metrics }}
    where {{ side }}source is not null and {{ side }}given_event_name is not null

    union all
{% endfor %}

{% for option, allowed in {'cap': 'above 0', 'floor': 'of 0 or less'}.items() %}
    select {{ seqab.problem('unused_option',
        'Metric "{metric_id}" is a ratio, so its ' ~ option ~ ' of {' ~ seqab.number_text(option) ~ '} is not applied:
        it would give a value to units with no events. Remove it, or use a ' ~ option ~ ' ' ~ allowed ~ '.',
        metric_id='metric_id') }}
    from (
        select distinct metric_id, {{ option }} from analyses
        where route = 'events' and {{ option }} is not null and applied_{{ option }} is null
    ) as unclipped

    union all
{% endfor %}

select {{ seqab.problem('fixed_split_method',
    'Experiment "{experiment_id}" is adaptive, but method "{method}" on metric "{metric_id}" assumes a fixed split,
    so its guarantee does not hold. {case when method in ' ~ seqab.methods_that_are('takes_strata') ~ ' then '
    ~ seqab.literal('Set strata to day, or to hour if the weights change more often.') ~ ' else '
    ~ seqab.literal('Use asympcs with strata, or for a binary metric girshick.') ~ ' end}',
    'experiment_id', 'metric_id') }}
from analyses
where allocation = 'adaptive' and method not in {{ seqab.methods_that_are('adaptive') }} and strata = 'phase'

union all

select {{ seqab.problem('unused_option',
    'Experiment "{experiment_id}", metric "{metric_id}" has a margin, but method "{method}" gives no interval and
    can never call it safe. Use asympcs for this guardrail.', 'experiment_id', 'metric_id') }}
from analyses
where role = 'guardrail' and margin is not null and method in {{ seqab.methods_that_are('no_bounds') }}

union all

select {{ seqab.problem('no_horizon',
    'Experiment "{experiment_id}", metric "{metric_id}" uses {method} with no planned_units or ended_at, so it
    will never give a verdict. Set one of them now, not once the result looks good.',
    'experiment_id', 'metric_id') }}
from analyses
where method in {{ seqab.methods_that_are('needs_horizon') }} and planned_units is null and ended_us is null

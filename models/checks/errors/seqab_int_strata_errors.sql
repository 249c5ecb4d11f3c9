{{ config(materialized='ephemeral') }}

-- What cannot be cut into strata, and hand-offs that would pool them.
{% set imported = ref('seqab_stg_imported_strata') if seqab.has_input('imported_moments') %}
{% set summaries = ref('seqab_int_summaries') if imported %}
{% set requested = ref('seqab_int_requested_analyses') %}

{% set cause = "{case when strata = 'phase' then 'several phases in seqab_arms' else 'strata by ' || strata end}" %}

with requested as (
    select * from {{ requested }}
)

select {{ seqab.problem('invalid_combination',
    'Experiment "{experiment_id}" has ' ~ cause ~ ', but method "{method}" on metric "{metric_id}"
    cannot combine strata. Use ' ~ seqab.method_names('takes_strata') | join(' or ') ~ '.',
    'experiment_id', 'metric_id', scope='analysis') }}
from requested
where has_strata and method not in {{ seqab.methods_that_are('takes_strata') }}

union all

select distinct {{ seqab.problem('invalid_combination',
    'Experiment "{experiment_id}" has ' ~ cause ~ ', but its summaries cannot be cut into strata. Give its exposures
    and events, or analyse each phase as an experiment of its own.', 'experiment_id', scope='experiment') }}
from requested
where has_strata and route = 'summaries'

union all

select distinct {{ seqab.problem('invalid_combination',
    'Experiment "{experiment_id}" has an activation_metric, which cannot apply to its summaries. Remove it, and count
    only the activated units where the summaries are made.', 'experiment_id', scope='experiment') }}
from requested
where activation_metric is not null and route = 'summaries'

{% if imported %}
    union all

    select {{ seqab.problem('needs_strata',
        'The imported moments of experiment "{experiment_id}" {case when has_strata then ' ~ seqab.literal(
            'pool its strata. Point seqab_imported_pair_moments and seqab_imported_stratum_units at copies of
            seqab_pair_moments and seqab_stratum_units from the same run, with the same control_arm.'
        ) ~ ' else ' ~ seqab.literal(
            'were made with strata, and would be pooled here. Give it the same strata and seqab_arms as there.'
        ) ~ ' end}', 'experiment_id', scope='experiment') }}
    from (
        select
            moments.*,
            requested.has_strata,
            max(case when strata.other_arm = requested.control_arm then strata.look_us end) as last_pair_us,
            max(case when strata.grain = 'stratum' then strata.look_us end) as last_stratum_us
        from (
            select experiment_id, max(look_us) as last_us, max(strata) as most_strata, count(distinct arm) as arms
            from {{ summaries }}
            where route = 'imported_moments'
            group by experiment_id
        ) as moments
        inner join (select distinct experiment_id, has_strata, control_arm from requested) as requested
            on moments.experiment_id = requested.experiment_id
        left join {{ imported }} as strata on moments.experiment_id = strata.experiment_id
        group by moments.experiment_id, moments.last_us, moments.most_strata, moments.arms, requested.has_strata
    ) as hand_offs
    where case
        when has_strata
            then last_stratum_us is distinct from last_us or (arms > 1 and last_pair_us is distinct from last_us)
        else most_strata > 1
    end
{% endif %}

{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The settings of each experiment that its stored units and steps do not depend on. Stored moves depend on the `layout`
-- of its strata, and an archive on all that is in `of_results`. That is empty if they all have their defaults.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set experiments = ref('seqab_stg_experiments') %}
{% set requested = ref('seqab_int_requested_analyses') %}
{% set phases = ref('seqab_int_phases') if features.has_strata %}
{% set weights = ref('seqab_int_weights') if phases and seqab.has_input('arms') %}
{% set excluded_times = ref('seqab_int_excluded_times') if seqab.has_input('exclusions') %}

{# An event that carries only a day may reach past the last instant. #}
{% set last_us = 'experiments.closed_us + %d' % seqab.day_us() %}

with experiments as (
    select
        experiments.*,
        analyses.has_strata,
        {{ seqab.least('experiments.ended_us + analyses.wait_us', 'experiments.cutoff_us') }} as closed_us
    from {{ experiments }} as experiments
    inner join (
        select experiment_id, has_strata, max(wait_us + coalesce(activation_us, 0)) as wait_us from {{ requested }}
        group by experiment_id, has_strata
    ) as analyses on experiments.experiment_id = analyses.experiment_id
),

settings as (
    select experiment_id, nullif(multi_arm, 'drop') as setting, false as is_layout from experiments
    union all
    select experiment_id, '|earlier ' || nullif(earlier_units, 'keep') as setting, false as is_layout from experiments
    {% if phases %}
        union all
        select experiment_id, '|control ' || control_arm as setting, false as is_layout from experiments
        where has_strata
        union all
        select experiment_id, '|strata ' || nullif(strata, 'phase') as setting, true as is_layout from experiments
        union all
        select experiment_id, '|phase ' || {{ seqab.as_text('from_us') }} as setting, true as is_layout
        from {{ phases }}
        where phase > 1
    {% endif %}
    {% if weights %}
        union all
        select
            weights.experiment_id,
            '|arm ' || {{ seqab.as_text('weights.phase') }} || ' ' || weights.arm as setting,
            false as is_layout
        from {{ weights }} as weights
        inner join {{ phases }} as phases on {{ seqab.same('weights', 'phases', 'experiment_id, phase') }}
        where weights.weight > 0 and phases.phase_count > 1
    {% endif %}
    {% if excluded_times %}
        union all
        select
            times.experiment_id,
            '|without ' || {{ seqab.as_text('times.from_us') }} || '-'
            || {{ seqab.as_text(seqab.least('times.until_us', last_us)) }} as setting,
            false as is_layout
        from {{ excluded_times }} as times
        inner join experiments on times.experiment_id = experiments.experiment_id
        where times.from_us < {{ last_us }}
    {% endif %}
)

select
    experiment_id,
    {{ dbt.hash("coalesce(%s, '')" % seqab.join_texts('case when is_layout then setting end', '')) }} as layout,
    coalesce({{ seqab.join_texts('setting', '') }}, '') as of_results
from settings
group by experiment_id

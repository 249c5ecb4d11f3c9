{{ config(materialized='ephemeral') }}

-- The looks at which an arm's strata are weighted for another arm: all of them if one is the control. Two treatments
-- meet only overall and at the last look, for the test of the best against the runner-up.
{% set has_strata = seqab.features(ref('seqab_int_features')).has_strata %}
{% set arms = ref('seqab_int_arms') %}
{% set timelines = ref('seqab_int_timelines') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set key_looks = ref('seqab_int_key_looks') if has_strata %}

{% set columns = seqab.key_columns('looks')
    ~ ', looks.result_key, looks.wait_us, looks.look_number, looks.look_us, looks.is_ratio, looks.has_cuped' %}

{% if has_strata %}
    with looks as (
        select key_looks.*, analyses.control_arm, key_looks.look_number = timelines.last_look as is_last
        from {{ key_looks }} as key_looks
        inner join {{ analyses }} as analyses on {{ seqab.same('key_looks', 'analyses', 'experiment_id, metric_id') }}
        inner join {{ timelines }} as timelines on key_looks.experiment_id = timelines.experiment_id
        where analyses.has_strata
    )

    select {{ columns }}, looks.control_arm as other_arm
    from looks
    where looks.arm <> looks.control_arm

    union all

    select {{ columns }}, others.arm as other_arm
    from looks
    inner join {{ arms }} as others on looks.experiment_id = others.experiment_id
    where
        (looks.arm = looks.control_arm or (looks.is_last and looks.segment = 'all'))
        and others.arm not in (looks.arm, looks.control_arm)
{% else %}
    {{ seqab.unused() }}
{% endif %}

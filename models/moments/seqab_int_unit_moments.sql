{{ config(materialized='ephemeral') }}

-- Reduces each metric to one mean and variance, and one covariate, so inference treats all kinds alike.
{% set metrics = ref('seqab_stg_metrics') %}
{% set timelines = ref('seqab_int_timelines') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set part_moments = ref('seqab_int_part_moments') %}
{% set result_keys = ref('seqab_int_result_keys') %}

{% set parts = seqab.parts(metrics) %}
{% set cuped = 'pre_value' in parts %}

with linearised as (
    select
        {{ seqab.key_columns('result_keys') }},
        result_keys.is_ratio,
        result_keys.has_cuped,
        result_keys.applied_cap,
        moments.look_us,
        looks.is_partial,
        moments.units,
        moments.nonzero_units,
        {{ seqab.ratio(parts, '') }} as mean,
        {{ seqab.ratio_covariance(parts, '', '') }} as variance,
        {{ seqab.part_mean(parts, 'denominator') }} as denominator_mean,
        {{ seqab.ratio(parts, 'pre_') if cuped else seqab.as_double('null') }} as covariate_mean,
        {{ seqab.ratio_covariance(parts, 'pre_', 'pre_') if cuped else seqab.as_double('null') }}
            as covariate_variance,
        {{ seqab.ratio_covariance(parts, '', 'pre_') if cuped else seqab.as_double('null') }} as covariance
    from {{ part_moments }} as moments
    inner join {{ result_keys }} as result_keys on moments.result_key = result_keys.result_key
    inner join {{ seqab.looks(timelines, analyses) }} as looks
        on result_keys.experiment_id = looks.experiment_id and moments.look_us = looks.look_us
)

select
    {{ seqab.key_columns() }},
    look_us,
    is_partial,
    units,
    mean,
    {{ seqab.clean_variance('variance', 'mean') }} as variance,
    nonzero_units,
    case when is_ratio then denominator_mean end as denominator_mean,
    case when has_cuped then covariate_mean end as covariate_mean,
    case when has_cuped then {{ seqab.clean_variance('covariate_variance', 'covariate_mean') }} end
        as covariate_variance,
    case when has_cuped then covariance end as covariance,
    applied_cap
from linearised

{{ config(materialized='ephemeral') }}

-- Combines the strata, and reduces a metric's parts to one mean, one variance and one covariate, so that inference
-- treats all kinds of metric alike.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set stratum_moments = ref('seqab_int_stratum_moments') %}

{% set parts, nothing = features.parts, seqab.as_double('null') %}
{% set cuped = 'pre_value' in parts %}

with combined as (
    {{ seqab.pooled(stratum_moments, 'result_key, look_number', parts) }}
),

linearised as (
    select
        result_key,
        look_number,
        units,
        nonzero_units,
        {{ 'denominator_units' if 'denominator' in parts else nothing }} as denominator_units,  -- noqa: AL09
        {{ 'pre_denominator_units' if 'pre_denominator' in parts else nothing }} as covariate_denominator_units,
        {{ seqab.ratio(parts, '') }} as mean,
        {{ seqab.ratio_covariance(parts, '', '') }} as variance,
        {{ seqab.part_mean(parts, 'denominator') }} as denominator_mean,
        {{ seqab.ratio(parts, 'pre_') if cuped else nothing }} as covariate_mean,
        {{ seqab.ratio_covariance(parts, 'pre_', 'pre_') if cuped else nothing }} as covariate_variance,
        {{ seqab.ratio_covariance(parts, '', 'pre_') if cuped else nothing }} as covariance
    from combined
)

select
    result_key,
    look_number,
    units,
    nonzero_units,
    denominator_units,
    covariate_denominator_units,
    denominator_mean,
    covariate_mean,
    {{ seqab.clean_variance('covariate_variance', 'covariate_mean') }} as covariate_variance,
    covariance,
    mean,
    {{ seqab.clean_variance('variance', 'mean') }} as variance
from linearised

{{ config(materialized='ephemeral') }}

-- Combines the strata: pooled for an arm by itself, and weighted where it has an `other_arm`. Then it reduces a
-- metric's parts to one mean, one variance and one covariate, so that inference treats all kinds of metric alike.
{% set features = seqab.features(ref('seqab_int_features')) %}
{% set stratum_moments = ref('seqab_int_stratum_moments') %}
{% set pair_weights = ref('seqab_int_pair_weights') if features.has_strata %}

{% set parts, nothing = features.parts, seqab.as_double('null') %}
{% set cuped = 'pre_value' in parts %}

with combined as (
    select *, units as effective_units
    from ({{ seqab.pooled(
        '(select *, %s as other_arm from %s) as strata' % (seqab.as_text('null'), stratum_moments),
        'result_key, other_arm, look_number', parts
    ) }}) as pooled
    {% if pair_weights %}
        {% set paired %}
            (
                select moments.*, weights.other_arm, weights.weight
                from {{ stratum_moments }} as moments
                inner join {{ pair_weights }} as weights
                    on {{ seqab.same('moments', 'weights', 'result_key, stratum, look_number') }}
            ) as paired
        {% endset %}
        union all
        {{ seqab.weighted(
            paired, 'result_key, other_arm, look_number', parts, ['nonzero_units'] + seqab.part_unit_columns(parts)
        ) }}
    {% endif %}
),

linearised as (
    select
        result_key,
        other_arm,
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
    other_arm,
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

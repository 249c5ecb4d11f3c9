{{ config(materialized=seqab.internal('view')) }}

-- Each arm's moments as inference reads them. With one stratum they are the same for every comparison, and `other_arm`
-- is empty. With strata, `units` are the effective ones.
{% set moments = ref('seqab_moments') %}
{% set pair_moments = ref('seqab_pair_moments') if seqab.features(ref('seqab_int_features')).has_strata %}

{% set columns = seqab.pair_columns() | reject('in', ['units', 'effective_units', 'pair_weight']) | list %}
{% set of_arm = '%s, moments.look_at, moments.is_partial, moments.units as plain_units, moments.exposed_units,
    moments.activated_units' % seqab.key_columns('moments') %}

select
    {{ of_arm }},
    {{ seqab.as_text("''") }} as other_arm,
    moments.units,
    {{ seqab.as_double('null') }} as pair_weight,
    moments.{{ columns | join(', moments.') }}
from {{ moments }} as moments
{% if pair_moments %}
    where moments.experiment_id not in (select pairs.experiment_id from {{ pair_moments }} as pairs)

    union all

    select
        {{ of_arm }},
        pairs.other_arm,
        pairs.effective_units as units,
        pairs.pair_weight,
        pairs.{{ columns | join(', pairs.') }}
    from {{ moments }} as moments
    inner join {{ pair_moments }} as pairs on {{ seqab.same('moments', 'pairs', seqab.key_columns() ~ ', look_at') }}
{% endif %}

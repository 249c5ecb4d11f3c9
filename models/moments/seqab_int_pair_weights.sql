{{ config(materialized=seqab.cte_or_table()) }}

-- The strata in which a pair is compared at each look, each with its weight. docs/methods.md has the formulas.
{% set has_strata = seqab.features(ref('seqab_int_features')).has_strata %}
{% set phase_arms = ref('seqab_int_phase_arms') if has_strata %}
{% set strata = ref('seqab_int_strata') if has_strata %}
{% set timelines = ref('seqab_int_timelines') %}
{% set entries = ref('seqab_int_entries') if has_strata %}
{% set pairs = ref('seqab_int_pairs') if has_strata %}

{% set slice = 'experiment_id, segment, segment_value, wait_us' %}
{% set in_order = 'partition by entries.%s, entries.arm, entries.stratum order by entries.look_number'
    % slice | replace(', ', ', entries.') %}

{% if has_strata %}
    -- An arm's units in a stratum, from one look until the next at which more enter.
    with holdings as (
        select
            entries.{{ slice | replace(', ', ', entries.') }},
            entries.arm,
            entries.stratum,
            {{ seqab.as_double('sum(entries.entered_units) over (%s)' % in_order) }} as units,
            entries.look_number as from_look,
            coalesce(lead(entries.look_number) over ({{ in_order }}) - 1, timelines.last_look) as last_look
        from {{ entries }} as entries
        inner join {{ timelines }} as timelines on entries.experiment_id = timelines.experiment_id
        inner join {{ strata }} as strata on {{ seqab.same('entries', 'strata', 'experiment_id, stratum') }}
        inner join {{ phase_arms }} as phase_arms
            on {{ seqab.same('strata', 'phase_arms', 'experiment_id, phase') }} and entries.arm = phase_arms.arm
        where
            entries.entered_units > 0 and entries.look_number <= timelines.last_look and phase_arms.is_compared
            and entries.experiment_id in (select pairs.experiment_id from {{ pairs }} as pairs)
    ),

    counts as (
        {{ seqab.with_elements('holdings', seqab.integer_array('from_look', 'last_look'), 'look_number') }}
    )

    select
        pairs.result_key,
        pairs.other_arm,
        pairs.look_number,
        own.stratum,
        own.units,
        {{ seqab.stratum_weight('own.units', 'other.units') }} as weight
    from {{ pairs }} as pairs
    inner join counts as own on {{ seqab.same('pairs', 'own', slice ~ ', look_number, arm') }}
    inner join counts as other
        on {{ seqab.same('own', 'other', slice ~ ', look_number, stratum') }} and pairs.other_arm = other.arm
{% else %}
    {{ seqab.unused() }}
{% endif %}

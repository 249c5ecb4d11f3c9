{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- The moments of frozen experiments. The `grain` says which public table a row is from.
{% set has_strata = seqab.features(ref('seqab_int_features')).has_strata %}
{% set moments = ref('seqab_moments') %}
{% set pair_moments = ref('seqab_pair_moments') if has_strata %}
{% set stratum_units = ref('seqab_stratum_units') if has_strata %}
{% set dominant_units = ref('seqab_int_dominant_units') %}
{% set freezing = ref('seqab_int_freezing') %}

{% set of_arms = seqab.moment_counts() + seqab.moment_numbers() + seqab.dominant_columns() %}
{% set grains = {
    'arm': ('arm_moments', ['metric_id'] + of_arms),
    'pair': (pair_moments, ['metric_id', 'other_arm'] + seqab.pair_columns()),
    'stratum': (stratum_units, ['phase', 'stratum'] + seqab.arm_counts()),
} %}

with arm_moments as (
    select moments.*, dominant.{{ seqab.dominant_columns() | join(', dominant.') }}
    from {{ moments }} as moments
    left join {{ dominant_units }} as dominant
        on {{ seqab.same('moments', 'dominant', 'experiment_id, metric_id, arm') }}
)

{% for grain, (relation, own_columns) in grains.items() if relation %}
    select
        freezing.build_id,
        {{ seqab.as_text("'%s'" % grain) }} as grain,
        frozen.experiment_id,
        frozen.segment,
        frozen.segment_value,
        frozen.arm,
        {% for column in ['metric_id'] + of_arms + seqab.strata_columns() | list %}
            {{ seqab.as_type('frozen.' ~ column if column in own_columns else 'null', seqab.state_type(column)) }}
                as {{ column }},
        {% endfor %}
        {{ seqab.epoch_us('frozen.look_at', 'timestamp') }} as look_us
    from {{ relation }} as frozen
    inner join {{ freezing }} as freezing on frozen.experiment_id = freezing.experiment_id
    {{ 'union all' if not loop.last }}
{% endfor %}

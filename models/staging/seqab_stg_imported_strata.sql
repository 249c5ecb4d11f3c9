{{ config(enabled=seqab.has_input('imported_moments'), materialized='ephemeral') }}

-- depends_on: {{ ref('seqab_int_run') }}
-- Another seqab run's seqab_pair_moments and seqab_stratum_units, which go along with its seqab_moments.
{% set key = ['experiment_id', 'segment', 'segment_value', 'arm', 'look_at'] %}
{% set grains = {
    'pair': seqab.input('imported_pair_moments', key + ['metric_id', 'other_arm'] + seqab.pair_columns()),
    'stratum': seqab.input('imported_stratum_units', key + ['phase', 'stratum'] + seqab.arm_counts()),
} %}

{% for grain, input in grains.items() %}
    select
        'imported_moments' as route,
        '{{ grain }}' as grain,
        false as is_partial,
        {% for name in ['experiment_id', 'metric_id', 'segment', 'segment_value', 'arm'] %}
            {{ seqab.read_name(input.columns[name]) }} as {{ name }},
        {% endfor %}
        {% for name in seqab.moment_counts() + seqab.moment_numbers() + seqab.dominant_columns() %}
            {{ seqab.read_number(input.columns[name]) }} as {{ name }},
        {% endfor %}
        {% for name, type in seqab.strata_columns().items() %}
            {{ seqab.as_type((seqab.read_name if type == 'text' else seqab.read_number)(input.columns[name]), type) }}
                as {{ name }},
        {% endfor %}
        {{ seqab.read_time_us(input.columns.look_at) }} as look_us
    from {{ input.relation }} as imported
    {{ 'union all' if not loop.last }}
{% endfor %}

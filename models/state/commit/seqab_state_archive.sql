{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- The moments of frozen experiments.
{% set moments = ref('seqab_moments') %}
{% set dominant_units = ref('seqab_int_dominant_units') %}
{% set freezing = ref('seqab_int_freezing') %}

select
    freezing.build_id,
    {{ seqab.key_columns('moments') }},
    {% for column in seqab.moment_counts() + seqab.moment_numbers() %}
        moments.{{ column }},
    {% endfor %}
    {% for column in seqab.dominant_columns() %}
        dominant.{{ column }},
    {% endfor %}
    {{ seqab.epoch_us('moments.look_at', 'timestamp') }} as look_us
from {{ moments }} as moments
inner join {{ freezing }} as freezing on moments.experiment_id = freezing.experiment_id
left join {{ dominant_units }} as dominant on {{ seqab.same('moments', 'dominant', 'experiment_id, metric_id, arm') }}

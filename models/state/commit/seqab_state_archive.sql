{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- The moments of frozen experiments.
select
    freezing.build_id,
    {{ seqab.key_columns('moments') }},
    {% for column in seqab.moment_counts() + seqab.moment_numbers() %}
        moments.{{ column }},
    {% endfor %}
    {{ seqab.epoch_us('moments.look_at', 'timestamp') }} as look_us
from {{ ref('seqab_moments') }} as moments
inner join {{ ref('seqab_int_freezing') }} as freezing on moments.experiment_id = freezing.experiment_id

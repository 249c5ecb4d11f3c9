{{ config(materialized='ephemeral') }}

-- Experiments whose activation leaves them nothing to decide on.
{% set experiments = ref('seqab_stg_experiments') %}
{% set config_errors = ref('seqab_int_config_errors') %}
{% set requested = ref('seqab_int_requested_analyses') %}

select {{ seqab.problem('only_activation',
    'Experiment "{experiment_id}" measures nothing but its activation_metric "{activation_metric}" and the steps before
    that, which every activated unit has passed. Add a metric for what comes after.', 'experiment_id') }}
from {{ experiments }}
where
    activation_metric is not null and experiment_id not in (
        select requested.experiment_id from {{ requested }} as requested
        where requested.exposure_level is distinct from 0
        union all
        select errors.experiment_id from {{ config_errors }} as errors
        where errors.experiment_id is not null
    )

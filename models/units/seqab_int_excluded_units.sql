{{ config(enabled=seqab.has_input('exclusions'), materialized='ephemeral') }}

-- The units that seqab_exclusions lists. A row for all experiments is repeated only for each unit type, so that a long
-- list is not multiplied by the experiments. `is_for_all` says whether its `scope` is such a type, or an experiment.
{% set experiments = ref('seqab_stg_experiments') %}
{% set exclusions = ref('seqab_stg_exclusions') %}

with scopes as (
    select distinct '' as experiment_id, coalesce(lower(unit_type), '') as unit_type from {{ experiments }}
    union all
    select experiment_id, coalesce(lower(unit_type), '') as unit_type from {{ experiments }}
)

select
    scopes.experiment_id = '' as is_for_all,
    coalesce(nullif(scopes.experiment_id, ''), scopes.unit_type) as scope,
    exclusions.unit_id,
    max(cast(exclusions.erase as integer)) as erase
from {{ exclusions }} as exclusions
inner join scopes on coalesce(exclusions.experiment_id, '') = scopes.experiment_id
where coalesce(exclusions.unit_type, scopes.unit_type) = scopes.unit_type
group by scopes.experiment_id, scopes.unit_type, exclusions.unit_id

{{ config(enabled=seqab.has_input('exclusions')) }}

-- The times whose events each experiment leaves out.
{% set experiments = ref('seqab_stg_experiments') %}
{% set exclusions = ref('seqab_stg_exclusions') %}

select distinct
    experiments.experiment_id,
    coalesce(exclusions.starts_us, -{{ seqab.forever_us() }}) as from_us,
    coalesce(exclusions.ends_us, {{ seqab.forever_us() }}) as until_us
from {{ exclusions }} as exclusions
inner join {{ experiments }} as experiments on {{ seqab.applies_to('exclusions', 'experiments') }}
where
    exclusions.unit_id is null and exclusions.problem is null
    -- An event that carries only a day may be from the start of the first one.
    and coalesce(exclusions.ends_us > {{ seqab.day_start_us('experiments.started_us') }}, true)

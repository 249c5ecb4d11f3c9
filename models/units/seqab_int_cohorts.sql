-- The experiments whose exposures this run reads, and over which times.
select
    experiments.experiment_id,
    builds.build_id,
    builds.read_from_us is null as is_new,
    greatest(experiments.started_us, builds.read_from_us, -{{ seqab.forever_us() }}) as from_us,
    least(experiments.ended_us, experiments.as_of_us) as until_us
from {{ ref('seqab_stg_experiments') }} as experiments
inner join {{ seqab.builds('cohort') }} as builds on experiments.experiment_id = builds.experiment_id

-- What the checks and the timeline need to know about the raw exposures, in one scan.
{% set usable = 'experiment_id is not null and unit_id is not null and arm is not null and exposed_us is not null' %}

select
    experiment_id,
    count(*) filter (where exposed_us < {{ seqab.as_of_us() }} and {{ usable }}) as usable_rows,
    count(*) filter (where not ({{ usable }})) as unusable_rows,
    count(*) filter (where {{ seqab.is_stray('exposed_us') }}) as stray_rows,
    max(exposed_us) filter (where exposed_us < {{ seqab.as_of_us() }} and {{ usable }}) as latest_us
from {{ ref('seqab_stg_exposures') }}
where exposed_us is null or exposed_us < {{ seqab.as_of_us() }} or {{ seqab.is_stray('exposed_us') }}
group by experiment_id

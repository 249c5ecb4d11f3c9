{{ config(enabled=seqab.keeps_state()) }}

-- The tallies of the exposures as they are now. They come first, since they say which days of events are needed.
{% set exposures = ref('seqab_stg_exposures') %}
{% set pieces = ref('seqab_int_pieces') %}

{% set from_day = seqab.scanned_from(pieces, 'exposures_from_day') %}

select
    experiment_id as name,
    {{ seqab.day_of('exposed_us') }} as day,
    {{ seqab.tally(exposures, 'experiment_id', ['unit_id', 'exposed_us', 'arm'] + seqab.segment_columns()) }}
from {{ exposures }}
where {{ seqab.from_day(from_day, 'exposed_us', exposures) }} and experiment_id is not null
group by experiment_id, {{ seqab.day_of('exposed_us') }}

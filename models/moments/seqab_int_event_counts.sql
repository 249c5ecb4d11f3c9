-- What the checks and the timeline need to know about the events that metrics name, in one scan.
{% set placed = 'event_name is not null and unit_id is not null and event_us is not null' %}
{% set finite = seqab.is_finite('coalesce(event_value, 0)') %}
{% set usable = 'event_us < ' ~ seqab.as_of_us() ~ ' and ' ~ placed ~ ' and ' ~ finite %}

with event_names as (
    select event_name from {{ ref('seqab_stg_metrics') }}
    union
    select denominator_event_name from {{ ref('seqab_stg_metrics') }}
)

select
    event_name,
    count(*) filter (where {{ usable }}) as usable_rows,
    count(*) filter (where not ({{ placed }})) as unusable_rows,
    count(*) filter (where {{ placed }} and not {{ finite }}) as non_finite_rows,
    count(*) filter (where {{ usable }} and event_value is null) as null_value_rows,
    count(*) filter (where {{ seqab.is_stray('event_us') }}) as stray_rows,
    max(event_us) filter (where {{ usable }}) as latest_us
from {{ ref('seqab_stg_events') }}
where
    (event_name is null or event_name in (select event_names.event_name from event_names))
    and (event_us is null or event_us < {{ seqab.as_of_us() }} or {{ seqab.is_stray('event_us') }})
group by event_name

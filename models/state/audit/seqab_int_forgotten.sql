{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- Rows that only an archive's witnesses know of, since the tallies were reset after the purge: by seqab_accept_loss, or
-- by a full refresh of an older release. The witnesses of formats 1 to 3 each cover many days.
{% set pieces = ref('seqab_int_pieces') %}
{% set tallies = ref('seqab_int_tallies') %}

{% set span = 'metric_id, input, name, first_day, last_day' %}

with witnesses as (
    select pieces.experiment_id, stored.*
    from {{ pieces }} as pieces
    inner join {{ seqab.stored_rows('witnesses', span ~ ', build_id, row_count, raw_rows', true) }} as stored
        on pieces.archive_id = stored.build_id
    where
        pieces.metric_id = '' and pieces.may_be_built
        and (stored.metric_id is null or stored.raw_rows is not null)
        and stored.last_day <= {{ seqab.day_number(seqab.as_of_us()) }}
),

spans as (
    select experiment_id, {{ span }}, max(row_count) as row_count from witnesses
    group by experiment_id, {{ span }}
),

losses as (
    select
        spans.experiment_id,
        spans.{{ span | replace(', ', ', spans.') }},
        spans.row_count - coalesce(sum({{ seqab.greatest('tallies.most_rows', 'tallies.row_count') }}), 0) as lost_rows
    from spans
    left join {{ tallies }} as tallies
        on
            {{ seqab.same('spans', 'tallies', 'input, name') }}
            and tallies.day between spans.first_day and spans.last_day
    group by spans.experiment_id, spans.row_count, spans.{{ span | replace(', ', ', spans.') }}
)

select
    experiment_id,
    case when input = 'exposures' then input else input || ' of "' || name || '"' end as label,
    min(first_day) as first_gone_day,
    max(last_day) as last_gone_day
from losses
where lost_rows > 0
group by experiment_id, metric_id, input, name
having sum(lost_rows) >= 20

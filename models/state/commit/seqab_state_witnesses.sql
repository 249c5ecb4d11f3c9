{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- The tallies of the days that each build stores, for the audit to compare with. A day's last row counts.
{% set audited_days = ref('seqab_int_audited_days') %}
{% set baselines = ref('seqab_int_baselines') %}
{% set fates = ref('seqab_int_fates') %}
{% set builds = ref('seqab_int_builds') %}
{% set analyses = ref('seqab_int_analyses') %}
{% set freezing = ref('seqab_int_freezing') %}

{% set settled_us = seqab.settling().settled_us %}

with days as (
    select
        days.*,
        coalesce(freezing.build_id, builds.build_id, days.build_id) as owner_id,
        freezing.build_id is not null as is_freezing,
        fates.fate = 'built' or not days.is_stored as is_new,
        -- A piece that looks back is also fed these days by the buffer, whose rows need not be the same.
        fates.fate <> 'frozen' and days.day >= days.reach_day as is_in_buffer,
        case when not baselines.is_fresh then baselines.most_rows end as buffered_rows,
        -- It reads what remains of a lost day, unless the buffer has it all.
        days.is_lost and not days.is_buffered as is_partial,
        -- A witness with no checksum, or one by another hash, takes today's if nothing else differs.
        days.witness_row_count = days.row_count and not days.is_late and days.is_scanned and not days.is_lost
        and coalesce(days.witness_probe <> days.probe, true) as is_renewed
    from {{ audited_days }} as days
    inner join {{ fates }} as fates on {{ seqab.same('days', 'fates', seqab.piece_key()) }}
    inner join {{ baselines }} as baselines on {{ seqab.same('days', 'baselines', 'input, name, day') }}
    left join {{ builds }} as builds
        on days.experiment_id = builds.experiment_id and days.metric_id = builds.name and builds.kind <> 'archive'
    left join {{ analyses }} as analyses on {{ seqab.same('days', 'analyses', 'experiment_id, metric_id') }}
    left join {{ freezing }} as freezing on days.experiment_id = freezing.experiment_id
    where case
        when fates.fate = 'frozen' then days.is_archived and days.is_stored
        else
            builds.build_id is not null and (days.metric_id = '' or analyses.metric_id is not null)
            and days.day < {{ seqab.day_number(settled_us) }}
    end
),

witnesses as (
    select
        {% for column in seqab.tally_columns() %}
            case
                when is_new and is_partial then scanned_{{ column }}
                when is_new or is_renewed then {{ column }}
                else witness_{{ column }}
            end as new_{{ column }},
        {% endfor %}
        case
            when not is_new then witness_raw_rows
            when is_partial then scanned_row_count
            when is_in_buffer then {{ seqab.greatest('row_count', 'buffered_rows') }}
            else row_count
        end as new_raw_rows,
        case when is_new then is_partial else is_accepted end as is_now_accepted,
        not is_new and (is_mixed or coalesce(is_late and is_in_buffer, false)) as is_now_mixed,
        *
    from days
)

select
    owner_id as build_id,
    metric_id,
    input,
    name,
    day as first_day,
    day as last_day,
    {% for column in seqab.tally_columns() %}
        {{ seqab.as_type('new_' ~ column, seqab.state_type(column)) }} as {{ column }},
    {% endfor %}
    cast(case when is_raw then new_raw_rows end as bigint) as raw_rows,
    is_now_accepted as is_accepted,
    is_now_mixed as is_mixed
from witnesses
where
    case
        -- No experiment has accepted the loss of a day that it does not need yet.
        when is_new then is_needed or not is_partial
        when is_now_mixed and not is_mixed then true
        else new_row_count is not null and (is_renewed or is_freezing or not is_witnessed)
    end

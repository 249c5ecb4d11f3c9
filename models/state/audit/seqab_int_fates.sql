{{ config(enabled=seqab.keeps_state()) }}

-- What becomes of each piece in this run:
--   frozen   It comes from the archive.
--   resumed  It goes on from its build.
--   built    It is built from the inputs.
--   refused  It can do none of those, and has no result.
-- `lacking` names the rows for want of which a piece is refused, or is not built again as it should have been.
{% set pieces = ref('seqab_int_pieces') %}
{% set differences = ref('seqab_int_differences') %}
{% set forgotten = ref('seqab_int_forgotten') %}

{% set key, accepts_loss = seqab.piece_key(), seqab.setting('accept_loss') | lower %}
{% set gone = "min(label || ' ' || %s)" % seqab.days_text('first_gone_day', 'last_gone_day') %}
{% set week_ago_us = seqab.as_of_us() - 7 * seqab.day_us() %}
{% set flags = {
    'has_fallen': 'coalesce(first_gone_day, first_removed_day) is not null',
    'has_vanished': 'first_vanished_day < %d' % seqab.day_number(seqab.batch().last_settled_us),
    'differs': 'coalesce(first_late_day, first_removed_day, first_missed_day) is not null',
    'is_late': 'first_late_day is not null',
    'is_far_off': 'is_far_off',
    'has_hole': 'has_hole',
    'holds_back': 'holds_back',
    'has_rows': "scanned_rows > 0 and (metric_id <> '' or input = 'exposures')",
    'has_had_rows': 'known_rows > 0',
} %}

with found as (
    select
        {{ key }},
        {% for name, condition in flags.items() %}
            count(case when {{ condition }} then 1 end) > 0 as {{ name }},
        {% endfor %}
        max(raw_from_day) as raw_from_day,
        {{ gone }} as gone
    from {{ differences }}
    group by {{ key }}
),

forgotten as (
    select experiment_id, {{ gone }} as gone from {{ forgotten }}
    group by experiment_id
),

facts as (
    select
        pieces.*,
        {% for name in flags %}
            coalesce(found.{{ name }}, false) as {{ name }},
        {% endfor %}
        found.raw_from_day,
        coalesce(found.gone, forgotten.gone) as gone
    from {{ pieces }} as pieces
    left join found on {{ seqab.same('pieces', 'found', key) }}
    left join forgotten on pieces.experiment_id = forgotten.experiment_id and pieces.metric_id = ''
),

options as (
    select
        *,
        build_id is not null and not has_hole as can_resume,
        gone is null or {{ accepts_loss }} as can_build,
        build_id is null or has_hole or is_asked_for or ({{ accepts_loss }} and has_vanished) as must_build,
        -- So a trickle of late rows costs one rebuild a week.
        is_audited and is_late and (is_far_off or coalesce(differs_us <= {{ week_ago_us }}, false)) as needs_mending,
        -- A stream can be built alone, while new units or a new archive need every piece.
        metric_id = '' or is_archived as needs_all
    from facts
),

experiments as (
    select
        experiment_id,
        count(case when needs_all and must_build then 1 end) > 0 as must_build,
        count(case when needs_all and is_misread then 1 end) > 0 as is_misread,
        count(case when needs_all and needs_mending then 1 end) > 0 as needs_mending,
        count(case when is_vital and not can_build then 1 end) = 0
        -- Not even seqab_accept_loss gives up an archive for nothing.
        and count(case when metric_id = '' and archive_id is not null and not has_rows then 1 end) = 0 as can_build,
        count(case when is_vital and has_fallen then 1 end) = 0 as is_intact,
        count(case when not can_resume and (metric_id = '' or not can_build) then 1 end) = 0 as can_resume,
        count(archive_id) > 0 as has_archive,
        count(case when is_archived then 1 end) > 0 as is_archived,
        min(case when is_vital then gone end) as gone
    from options
    where is_as_configured
    group by experiment_id
),

decided as (
    select
        *,
        case
            when ((must_build or is_misread) and can_build) or (needs_mending and is_intact) then 'built'
            when is_archived or (has_archive and not can_resume) then 'frozen'
        end as fate
    from experiments
),

-- An experiment that cannot be built with its new times goes on with those that it has.
chosen as (
    select
        options.*,
        decided.fate as common_fate,
        case when decided.must_build then coalesce(decided.gone, 'exposures') end as common_lack,
        count(case when options.metric_id = '' and options.can_resume then 1 end) over (
            partition by options.experiment_id
        ) > 0 as has_units
    from options
    inner join decided on options.experiment_id = decided.experiment_id
    left join {{ pieces }} as kept
        on options.experiment_id = kept.experiment_id and kept.metric_id = '' and not kept.is_as_configured
    where options.is_as_configured = (decided.fate is not null or kept.experiment_id is null)
),

fates as (
    select
        *,
        case
            when common_fate = 'frozen' then 'frozen'
            when common_fate = 'built' then case when can_build then 'built' else 'refused' end
            when not has_units then 'refused'
            when metric_id = '' then 'resumed'
            when ((must_build or is_misread) and can_build) or (needs_mending and not has_fallen) then 'built'
            when can_resume then 'resumed'
            else 'refused'
        end as fate
    from chosen
)

select
    *,
    case
        when fate = 'built' then null
        when metric_id = '' then coalesce(common_lack, case when fate = 'refused' then gone end)
        when fate = 'refused' and (has_units or common_fate = 'built') then gone
        when fate = 'resumed' and must_build and common_lack is null then gone
    end as lacking
from fates

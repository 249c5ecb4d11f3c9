{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- Inputs that are no longer what the stored results were built from.
{% set differences = ref('seqab_int_differences') %}
{% set fates = ref('seqab_int_fates') %}

{% set subject = {'experiment_id': 'experiment_id', 'metric_id': "nullif(metric_id, '')"} %}

with found as (
    select differences.*, fates.fate, fates.is_asked_for, fates.has_fallen or fates.gone is not null as has_fallen
    from {{ differences }} as differences
    inner join {{ fates }} as fates on {{ seqab.same('differences', 'fates', seqab.piece_key()) }}
    where fates.build_id is not null and fates.fate <> 'refused'
),

named as (
    select
        {% for name in ['vanished', 'removed', 'missed', 'late'] %}
            {{ seqab.days_text('first_%s_day' % name, 'last_%s_day' % name) }} as {{ name }}_days,
        {% endfor %}
        {{ seqab.piece_text() }} as piece,
        *
    from found
    where coalesce(first_vanished_day, first_removed_day, first_missed_day, first_late_day) is not null
),

late as (
    select
        *,
        case
            when late_rows > 0 then {{ seqab.sentence('{late_rows} {label} {late_days} were added or changed') }}
            else {{ seqab.sentence('Some {label} {late_days} were changed') }}
        end as change,
        case
            when fate = 'built' then 'It has been built again, so its results have them.'
            when has_fallen then {{ seqab.sentence(
                'Its results lack them, and it is not built again because other rows are gone. Restore those, or run with
                --full-refresh, which needs seqab_accept_loss if they were purged.') }}
            else {{ seqab.sentence(
                'Its results lack them until it is built again: in a week if none of its rows is gone by then, or at
                once by --full-refresh.') }}
        end as outcome
    from named
    where first_late_day is not null and not (fate = 'built' and is_asked_for)
)

select {{ seqab.problem('late_rows',
    '{change} after {piece} had stored those days. {outcome} A seqab_lookback_days of {enough_lookback_days} would have
    been enough.', rows=seqab.greatest('late_rows', 1), **subject) }}
from late

union all

select {{ seqab.problem('rows_vanished',
    '{vanished_rows} {label} {vanished_days} have vanished, and {piece} goes on from what it had stored.{case when
    holds_back then ' ~ seqab.literal(' Its latest looks lack those rows, and no day is settled until they are back.')
    ~ ' end} Restore the rows, or ' ~ seqab.accept_loss_hint() ~ '.', rows='vanished_rows', **subject) }}
from named
where first_vanished_day is not null and fate <> 'built' and {{ (not seqab.setting('accept_loss')) | lower }}

union all

select {{ seqab.problem('rows_removed',
    '{removed_rows} {label} {removed_days} were removed, but the stored results of {piece} still count them. Run with
    --full-refresh to take the change in, or restore the rows.'
    ~ (' Units that seqab_exclusions erases count no longer either way.' if seqab.has_input('exclusions') else ''),
    rows='removed_rows', **subject) }}
from named
where first_removed_day is not null and fate <> 'built'

union all

select {{ seqab.problem('raw_rows_gone',
    '{missed_rows} {label} {missed_days} were purged before {piece} could store them, so its results lack them. Restore
    the rows, or ' ~ seqab.accept_loss_hint() ~ ', with --full-refresh.', rows='missed_rows', **subject) }}
from named
where first_missed_day is not null and fate <> 'built'

{% if seqab.has_input('identities') %}
    union all

    select {{ seqab.problem('raw_rows_gone',
        'The {label} {' ~ seqab.days_text('first_gone_day', 'last_gone_day') ~ '} are no longer all there, so new events
        of {' ~ seqab.piece_text() ~ '} may find no unit, or another. Restore them, and keep that table whole.',
        **subject) }}
    from found
    where input = 'links' and first_gone_day is not null and fate = 'resumed'
{% endif %}

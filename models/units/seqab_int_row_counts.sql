-- All that the checks and the timeline need to know about the raw rows, those of earlier runs included.
{% set builds = ref('seqab_int_builds') if seqab.keeps_state() else none %}
{% set stored = seqab.stored_row_counts(seqab.batch(), builds) %}
{% set scanned, metrics = ref('seqab_int_scanned_rows'), ref('seqab_stg_metrics') %}
{% set columns = 'input, name, status, day, ' ~ seqab.row_count_columns() | join(', ') ~ ', latest_us, example' %}

{% if not stored %}
    select *, true as is_new from {{ scanned }}
{% else %}
    with both_counts as (
        select {{ columns }}, true as is_new, false as is_outdated from {{ scanned }}
        union all
        select {{ columns }}, false as is_new, is_outdated from {{ stored }} as stored
        where
            input = 'exposures'
            or name is null
            or name in (select named.name from {{ seqab.events_read(metrics) }} as named)
    ),

    compared as (
        select
            *,
            sum(case when is_new then row_count else -row_count end) over same_day as gained_rows,
            bool_or(is_outdated) over same_day as has_outdated
        from both_counts
        window same_day as (partition by input, name, day)
    )

    -- A day that is read again replaces its stored counts, unless it has lost rows or adds nothing to them.
    select {{ columns }}, is_new from compared
    where is_new = (gained_rows > 0 or (gained_rows = 0 and has_outdated))
{% endif %}

{# The time before which the input's rows are counted in the state, or none. #}
{% macro resumes_from_us() %}{{ return(seqab.batch().read_from_us if seqab.keeps_state() else none) }}{% endmacro %}


{# Counts are stored day by day, so a scan must also group by the day. #}
{% macro by_stored_day(time_us) -%}
    {%- if seqab.keeps_state() -%}
        , case when not {{ seqab.is_stray(time_us) }} then {{ seqab.day_of(time_us) }} end
    {%- endif -%}
{%- endmacro %}


{#
  This run's counts and the stored ones. Each row gains its `day`, and `is_new`. A row with no day is counted
  again by every run. A day that is read again replaces its stored counts, unless it has lost rows or adds
  nothing to them.
#}
{% macro with_stored_row_counts(counts, metrics, builds) -%}
    {%- if not builds %}{{ return(counts) }}{% endif -%}
    {%- set stored = seqab.stored_row_counts(seqab.batch(), builds) -%}
    {%- set columns = 'input, name, status, ' ~ seqab.row_count_columns() | join(', ') ~ ', latest_us, example' -%}
    (
        select {{ columns }}, day, is_new
        from (
            select
                *,
                sum(case when is_new then row_count else -row_count end) over same_day as gained_rows,
                bool_or(is_outdated) over same_day as has_outdated
            from (
                select
                    {{ columns }},
                    case
                        when status <> 'earlier' and not {{ seqab.is_stray('latest_us') }} then {{ seqab.day_of('latest_us') }}
                    end as day,
                    true as is_new,
                    false as is_outdated
                from {{ counts }}
                {%- if stored %}
                union all
                select {{ columns }}, day, false as is_new, is_outdated from {{ stored }} as stored
                where
                    input = 'exposures'
                    or name is null
                    or name in (select names.name from {{ seqab.event_names(metrics) }} as names)
                {%- endif %}
            ) as both_counts
            window same_day as (partition by input, name, day)
        ) as compared
        where is_new = (gained_rows > 0 or (gained_rows = 0 and has_outdated))
    ) as all_counts
{%- endmacro %}


{#
  Those of the `ranges` before a start that the stored counts show to hold many exposures, from the first day that
  has any. No other can leave out enough units for a warning, so a daily run does not read them again.
#}
{% macro with_stored_early_rows(ranges, row_counts, enrollment, builds) -%}
    {%- if not builds %}{{ return(ranges) }}{% endif -%}
    {%- set day_start_us = seqab.day_start_us('counts.latest_us') -%}
    (
        select ranges.experiment_id, min({{ day_start_us }}) as from_us, ranges.until_us
        from {{ ranges }} as ranges
        inner join {{ row_counts }} as counts on ranges.experiment_id = counts.name
        left join ({{ seqab.enrolled_units(enrollment) }}) as enrolled on ranges.experiment_id = enrolled.experiment_id
        where counts.input = 'exposures' and counts.status = 'usable' and {{ day_start_us }} < ranges.until_us
        group by ranges.experiment_id, ranges.until_us
        having {{ seqab.leaves_out_many('sum(counts.row_count)', 'max(enrolled.units)') }}
    )
{%- endmacro %}


{# Whether a row of seqab_int_row_counts comes from this run's scan. #}
{% macro is_scanned_now() %}{{ return('is_new' if seqab.keeps_state() else 'true') }}{% endmacro %}


{# Rows that the user corrects are on days that a later run would not read again. #}
{% macro full_refresh_hint() %}{{ return(' Then run with --full-refresh.' if seqab.keeps_state() else '') }}{% endmacro %}


{#
  The stored counts, from the latest run that read each day, or none. `builds` has the build that they
  belong to. Format 1 has only each day's last time to tell what its times were like.
#}
{% macro stored_row_counts(batch, builds) %}
    {% set stored = seqab.stored_rows('row_counts', batch) %}
    {% if not stored %}
        {{ return(none) }}
    {% endif %}
    {% set on_midnight = 'case when ' ~ seqab.is_midnight('latest_us') ~ ' then row_count else 0 end' %}
    {% set may_be_dated = seqab.time_kind(seqab.own_events()) in ['date', 'text'] %}
    {% set rows %}
        select
            input, name, status, day, row_count, latest_us, example,
            coalesce(midnight_rows, {{ on_midnight }}) as midnight_rows,
            coalesce(dated_rows, {{ on_midnight if may_be_dated else 0 }}) as dated_rows,
            coalesce(zero_rows, 0) as zero_rows,
            midnight_rows is null as is_outdated
        from (
            select *, max(batch_id) over (partition by input, name, day) as last_batch_id
            from {{ stored }} as stored
            where build_id in (select builds.build_id from {{ builds }} as builds)
        ) as readings
        where batch_id = last_batch_id
    {% endset %}
    {{ return('(' ~ rows ~ ')') }}
{% endmacro %}

{# What a ledger says of its last run, or none if it has none. #}
{% macro last_commit(ledger) %}
    {% if not ledger or 'batch_id' not in seqab.column_names('select * from ' ~ ledger) %}{{ return(none) }}{% endif %}
    {% set query %}
        select kind, name, fingerprint, batch_id, as_of_us, settled_us from {{ ledger }}
        where kind in ('row_counts', 'owner', 'input') and batch_id = (select max(batch_id) from {{ ledger }})
    {% endset %}
    {% set last = {} %}
    {% for kind, name, text, batch_id, as_of_us, settled_us in run_query(query) %}
        {% do last.update(batch_id=batch_id | int, as_of_us=as_of_us | int, settled_us=settled_us | int) %}
        {% if kind == 'owner' %}{% do last.update(schema=name, owner=text) %}{% endif %}
        {% if kind == 'input' %}{% do last.update({name: text or ''}) %}{% endif %}
    {% endfor %}
    {{ return(last or none) }}
{% endmacro %}


{# The ledger's rows of the last committed batch, as a subquery. #}
{% macro last_ledger() -%}
    {%- set columns = 'kind, experiment_id, name, fingerprint, outdated, day_guess, build_id, batch_id' -%}
    {%- set last_id = seqab.batch().batch_id - 1 -%}
    (select * from {{ seqab.stored_rows('ledger', columns, last_id > 0) }} as ledger where batch_id = {{ last_id }})
{%- endmacro %}


{#
  The stored counts of raw rows, from the latest run that read each day. `builds` has the build that they belong to.
  Format 1 has only each day's last time to tell what its times were like.
#}
{% macro stored_row_counts(builds, events, is_read=none) -%}
    {%- set columns = 'input, name, day, status, row_count, midnight_rows, dated_rows, zero_rows, latest_us, example, build_id, batch_id' -%}
    {%- set on_midnight = 'case when ' ~ seqab.is_midnight('latest_us') ~ ' then row_count else 0 end' -%}
    (
        select
            input, name, day, status, row_count,
            coalesce(midnight_rows, {{ on_midnight }}) as midnight_rows,
            coalesce(dated_rows, {{ on_midnight if seqab.time_kind(events) in ['date', 'text'] else 0 }}) as dated_rows,
            coalesce(zero_rows, 0) as zero_rows,
            latest_us, example,
            false as is_scanned,
            midnight_rows is null as lacks_traits
        from (
            select *, max(batch_id) over (partition by input, name, day) as last_batch_id
            from {{ seqab.stored_rows('row_counts', columns, is_read) }} as stored
            where build_id in (select builds.build_id from {{ builds }} as builds)
        ) as readings
        where batch_id = last_batch_id
    )
{%- endmacro %}


{# The guess that each of the `analyses` rests on, with a bit for each side: 1 for its own events, 2 for its denominator's, and so on. #}
{% macro day_guesses(analyses, sides, counts) -%}
    select
        analyses.experiment_id,
        analyses.metric_id,
        cast(sum(case
            when sides.event_precision is not null or guessed.name is null then 0
            when sides.funnel_level > 0 then power(2, sides.funnel_level + 1)
            when sides.is_denominator then 2
            else 1
        end) as integer) as day_guess
    from {{ analyses }} as analyses
    inner join {{ sides }} as sides on {{ seqab.same('analyses', 'sides', 'metric_id, unit_type') }}
    left join ({{ seqab.names_guessed_as_days(counts) }}) as guessed on sides.unfiltered_name = guessed.name
    group by analyses.experiment_id, analyses.metric_id
{%- endmacro %}

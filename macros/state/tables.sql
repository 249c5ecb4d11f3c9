{% macro state_names() %}
    {{ return(['units', 'steps', 'moves', 'events', 'row_counts', 'archive', 'witnesses']) }}
{% endmacro %}


{# A state table, or none if it does not exist. Not a ref: models read it before it is written. #}
{% macro state_table(name) %}
    {{ return(seqab.own_table('seqab_state_' ~ name) if seqab.uses_state() else none) }}
{% endmacro %}


{% macro state_tables() %}
    {% set tables = [] %}
    {% for name in seqab.state_names() %}{% do tables.append(seqab.state_table(name)) %}{% endfor %}
    {{ return(tables) }}
{% endmacro %}


{#
  The committed rows of a state table, as a subquery, or none where this run has no use for them.
  A table that lacks one of `columns` was written under other settings, and holds nothing current.
#}
{% macro kept(name, batch, columns=[]) %}
    {% if batch.read_from_us is none %}
        {{ return(none) }}
    {% endif %}
    {% set table = seqab.state_table(name) %}
    {% if columns and columns | reject('in', seqab.column_names('select * from ' ~ table)) | list %}
        {{ return(none) }}
    {% endif %}
    {{ return('(select * from ' ~ table ~ ' where batch_id < ' ~ batch.id ~ ')') }}
{% endmacro %}


{#
  The stored counts of input rows, from the latest run that read each day, or none. `builds` has the
  build that they belong to. Format 1 has only each day's last time to tell what its times were like.
#}
{% macro stored_row_counts(batch, builds) %}
    {% set kept = seqab.kept('row_counts', batch) %}
    {% if not kept %}
        {{ return(none) }}
    {% endif %}
    {% set on_midnight = 'case when ' ~ seqab.is_midnight('latest_us') ~ ' then row_count else 0 end' %}
    {% set may_be_dated = seqab.time_kind('events') not in ['timestamp', 'instant'] %}
    {% set rows %}
        select
            input, name, status, day, row_count, latest_us, example,
            coalesce(midnight_rows, {{ on_midnight }}) as midnight_rows,
            coalesce(dated_rows, {{ on_midnight if may_be_dated else 0 }}) as dated_rows,
            coalesce(zero_rows, 0) as zero_rows,
            midnight_rows is null as is_outdated
        from (
            select *, max(batch_id) over (partition by input, name, day) as last_batch_id
            from {{ kept }} as kept
            where build_id in (select builds.build_id from {{ builds }} as builds)
        ) as readings
        where batch_id = last_batch_id
    {% endset %}
    {{ return('(' ~ rows ~ ')') }}
{% endmacro %}


{# Integer and text ids have a column each, so that a change of type needs no change of table. #}
{% macro state_unit_column() %}
    {{ return('unit_number' if seqab.has_integer_unit_ids() else 'unit_text') }}
{% endmacro %}

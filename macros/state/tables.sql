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
{% macro stored_rows(name, batch, columns=[]) %}
    {% if batch.read_from_us is none %}
        {{ return(none) }}
    {% endif %}
    {% set table = seqab.state_table(name) %}
    {% if columns and columns | reject('in', seqab.column_names('select * from ' ~ table)) | list %}
        {{ return(none) }}
    {% endif %}
    {{ return('(select * from ' ~ table ~ ' where batch_id < ' ~ batch.id ~ ')') }}
{% endmacro %}


{# This target's own seqab_stg_events, or none. The types of its columns are those that the state is kept in. #}
{% macro own_events() %}
    {% set node = seqab.own_model('seqab_stg_events') %}
    {{ return(adapter.get_relation(node.database, node.schema, node.alias) if node else none) }}
{% endmacro %}


{# Integer and text ids have a column each, so that a change of type needs no change of table. #}
{% macro state_unit_column() %}
    {{ return('unit_number' if seqab.column_kinds(seqab.own_events()).get('unit_id') == 'integer' else 'unit_text') }}
{% endmacro %}


{# Each row of seqab_int_group_metrics with its build, as a subquery. #}
{% macro stream_builds(group_metrics, builds) -%}
    (
        select group_metrics.*, builds.build_id, builds.read_from_us
        from {{ group_metrics }} as group_metrics
        inner join {{ builds }} as builds
            on group_metrics.experiment_id = builds.experiment_id and group_metrics.metric_id = builds.name
        where builds.kind = 'stream'
    )
{%- endmacro %}


{#
  How long before a unit starts to count an event can still matter to it, for a row of seqab_stg_metrics.
  Windows and CUPED look back, and one more day allows for events that carry only a day. NULL for an open metric.
#}
{% macro reach_us() -%}
    (nullif(coalesce(delay_us + window_us, 0) + coalesce(cuped_us, 0), 0) + {{ seqab.day_us() }})
{%- endmacro %}

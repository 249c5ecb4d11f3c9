{# Plain Spark tables cannot delete rows, so a batch is a partition, dropped once all of it may go. #}
{% macro spark__create_state_table(table, rows) -%}
    create table {{ table }} {{ file_format_clause() }} {{ tblproperties_clause() }} partitioned by (batch_id)
    {{ location_clause() }} {{ comment_clause() }} as {{ rows }}
{%- endmacro %}


{# Delta, Iceberg and Hudi are the other way round: they delete rows, and cannot drop a partition. #}
{% macro spark__forget(table, condition) %}
    {% set batches = run_query(
        'select batch_id, bool_and(' ~ condition ~ ') from ' ~ table ~ ' group by batch_id having bool_or(' ~ condition ~ ')'
    ).rows %}
    {% if batches and seqab.spark_format(table) in ['delta', 'iceberg', 'hudi'] %}
        {% do seqab.default__forget(table, condition) %}
    {% else %}
        {% for id, is_whole in batches if is_whole %}
            {% call statement('forget') %}alter table {{ table }} drop partition (batch_id = {{ id }}){% endcall %}
        {% endfor %}
    {% endif %}
{% endmacro %}


{#
  A plain table's batches are written again without the erased rows, by way of a copy. A batch may also hold rows of
  builds that are gone, which go with them. The dynamic mode replaces a batch only once its new files are whole.
#}
{% macro spark__erase(table, unit, erasures, ledger) %}
    {% if seqab.spark_format(table) in ['delta', 'iceberg', 'hudi'] %}
        {{ return(seqab.default__erase(table, unit, erasures, ledger)) }}
    {% endif %}
    {% set rows %}
        select stored.*, erasures.unit_id is not null or builds.build_id is null as is_erased
        from {{ table }} as stored
        left join {{ erasures }} as erasures on stored.build_id = erasures.build_id and stored.{{ unit }} = erasures.unit_id
        left join (select distinct build_id from {{ ledger }}) as builds on stored.build_id = builds.build_id
    {% endset %}
    {% set batches = run_query('select batch_id, bool_and(is_erased) from (%s) group by 1 having bool_or(is_erased)' % rows).rows %}
    {% for id, is_whole in batches if is_whole %}
        {% call statement('erase') %}alter table {{ table }} drop partition (batch_id = {{ id }}){% endcall %}
    {% endfor %}
    {% set ids = batches | rejectattr(1) | map('first') | join(', ') %}
    {% if ids %}
        {% set copy, mode = table.replace_path(identifier=table.identifier ~ '_kept'), 'spark.sql.sources.partitionOverwriteMode' %}
        {% set columns = seqab.column_names('select * from ' ~ table) | join(', ') %}
        {% for sql in [
            'drop table if exists %s' % copy,
            'create table %s using parquet as select %s from (%s) where batch_id in (%s) and not is_erased' % (copy, columns, rows, ids),
            'set %s = dynamic' % mode,
            'insert overwrite table %s select * from %s' % (table, copy),
            'set %s = %s' % (mode, run_query('set ' ~ mode).rows[0][1]),
            'drop table %s' % copy,
        ] %}
            {% call statement('erase') %}{{ sql }}{% endcall %}
        {% endfor %}
    {% endif %}
{% endmacro %}


{# Asked of the table, since a catalog can set the format with no dbt config. #}
{% macro spark_format(table) %}
    {% for row in run_query('describe table extended ' ~ table) if row[0] == 'Provider' %}
        {{ return(row[1] | lower) }}
    {% endfor %}
{% endmacro %}

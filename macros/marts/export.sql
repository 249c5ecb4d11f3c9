{# The post-hook of every public table. It returns no SQL. #}
{% macro export_table() %}
    {% set folder = seqab.setting('export_path') %}
    {% if folder and seqab.is_building() and seqab.has_own_results() %}
        {% set path = seqab.literal(folder ~ '/' ~ model.name ~ '.parquet') %}
        {# DuckDB removes a file before it renames another onto it, so the plugin does the swap. #}
        {% set draft = run_query('select seqab_start_export(' ~ path ~ ')').rows[0][0] %}
        {% do run_query('copy ' ~ this ~ ' to ' ~ seqab.literal(draft) ~ ' (format parquet)') %}
        {% do run_query('select seqab_finish_export(' ~ path ~ ')') %}
    {% endif %}
{% endmacro %}


{# Whether this table comes from all of this target's own rows, and not from a sample or another target. #}
{% macro has_own_results() %}
    {% if seqab.is_rehearsal() or seqab.is_in_run('seqab_int_run') %}{{ return(not seqab.is_rehearsal()) }}{% endif %}
    {% set run = seqab.own_table('seqab_int_run') if not invocation_args_dict.get('defer') else none %}
    {% set is_own = run is not none and run_query('select 1 from ' ~ run ~ ' where not is_rehearsal').rows | length > 0 %}
    {% if not is_own %}
        {% do log('seqab: ' ~ model.name ~ ' is not exported, since it rests on deferred, cloned or sampled tables.'
            ~ ' Run the whole package to export it.', info=true) %}
    {% endif %}
    {{ return(is_own) }}
{% endmacro %}

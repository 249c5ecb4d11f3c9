{# The post-hook of every public table. It returns no SQL. #}
{% macro export_table() %}
    {% set folder = seqab.setting('export_path') %}
    {% if execute and folder %}
        {% set path = seqab.literal(folder ~ '/' ~ model.name ~ '.parquet') %}
        {# DuckDB removes a file before it renames another onto it, so the plugin does the swap. #}
        {% set draft = run_query('select seqab_start_export(' ~ path ~ ')').rows[0][0] %}
        {% do run_query('copy ' ~ this ~ ' to ' ~ seqab.literal(draft) ~ ' (format parquet)') %}
        {% do run_query('select seqab_finish_export(' ~ path ~ ')') %}
    {% endif %}
{% endmacro %}


{% macro check_export_path() %}
    {% set folder = seqab.setting('export_path') %}
    {% if folder and seqab.infers_in_sql() %}
        {% do seqab.stop(
            'seqab_export_path needs DuckDB and its plugin. In a warehouse, remove it and connect BI to the tables.'
        ) %}
    {% elif folder and (folder is not string or '://' in folder) %}
        {% do seqab.refuse_setting('export_path', folder, 'a local folder, such as exports') %}
    {% endif %}
{% endmacro %}

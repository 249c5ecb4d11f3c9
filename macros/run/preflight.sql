{% macro version() %}{{ return('0.1.0') }}{% endmacro %}


{# Called by the model that every public table depends on, so a failure leaves them all whole. #}
{% macro preflight() %}
    {% do seqab.check_input_vars() %}
    {% do seqab.as_of_us() %}
    {% do seqab.check_export_path() %}
    {% do seqab.check_engine() %}
    {% if seqab.is_building() %}
        {% do seqab.check_inherited_configs() %}
        {% if seqab.engine().is_preview %}{% do seqab.probe() %}{% endif %}
        {% if not seqab.infers_in_sql() %}{% do seqab.check_plugin() %}{% endif %}
    {% endif %}
{% endmacro %}


{% macro check_input_vars() %}
    {% set given = [] %}
    {% for name in seqab.input_names() if seqab.read_var(name) %}{% do given.append(name) %}{% endfor %}

    {% set needed = ['experiments', 'metrics'] %}
    {% set has_sources = seqab.has_input('sources') %}
    {% if 'exposures' in given or 'events' in given or has_sources or not ('summaries' in given or 'imported_moments' in given) %}
        {% set needed = needed + ['exposures'] + ([] if has_sources else ['events']) %}
    {% endif %}
    {% for name in needed if name not in given %}{% do seqab.refuse_missing_input(name) %}{% endfor %}
{% endmacro %}


{% macro refuse_missing_input(name) %}
    {% do seqab.stop(
        'the var seqab_' ~ name ~ ' is not set. Under vars in dbt_project.yml, add seqab_' ~ name
        ~ ': "{{ ref(\'your_' ~ name ~ '\') }}". A project needs seqab_experiments and seqab_metrics,'
        ~ ' and either seqab_exposures with seqab_events or seqab_sources, or seqab_summaries.'
    ) %}
{% endmacro %}


{% macro check_plugin() %}
    {% set found = run_query("select 1 from duckdb_functions() where function_name = 'seqab_version'") %}
    {% if not found.rows %}
        {% do seqab.stop(
            'the DuckDB plugin is not loaded. Install the seqab Python package, and add'
            ~ ' "plugins: [{module: seqab_udfs.plugin}]" to this target in profiles.yml.'
        ) %}
    {% endif %}
    {% set python_version = run_query('select seqab_version()').rows[0][0] %}
    {% if python_version != seqab.version() %}
        {% do seqab.stop(
            'the dbt package is version ' ~ seqab.version() ~ ' but the Python package is version '
            ~ python_version ~ '. Install both from the same revision, and run dbt deps.'
        ) %}
    {% endif %}
{% endmacro %}


{% macro check_engine() %}
    {% if not seqab.engine() %}
        {% set names = seqab.engines() | list %}
        {% do seqab.stop(
            'the adapter ' ~ seqab.engine_name() ~ ' is not supported. Use ' ~ names[:-1] | join(', ') ~ ' or ' ~ names[-1] ~ '.'
        ) %}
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

{# Every var that is not an input, with its default. #}
{% macro setting_defaults() %}
    {{ return({
        'as_of': run_started_at,
        'segments': [],
        'incremental': false,
        'lookback_days': 3,
        'audit_every_days': 1,
        'accept_loss': false,
        'adopt_state': false,
        'export_path': none,
        'sql_inference': false,
        'exposures_partition_column': none,
        'events_partition_column': none,
        'compare_methods': false,
        'max_looks': 10000,
        'max_arms': 1000,
        'max_segment_values': 100,
        'max_result_rows': 5000000,
    }) }}
{% endmacro %}

{# Those that only a run with state has a use for. #}
{% macro state_settings() %}{{ return(['incremental', 'audit_every_days', 'accept_loss', 'adopt_state']) }}{% endmacro %}

{% macro keeps_state() %}{{ return(seqab.setting('incremental')) }}{% endmacro %}

{% macro infers_in_sql() %}{{ return(not seqab.engine().runs_python or seqab.setting('sql_inference')) }}{% endmacro %}

{# The state needs every unit's totals for each period, which the fast paths skip. #}
{% macro has_fast_paths() %}{{ return(seqab.engine().get('has_fast_paths', false) and not seqab.keeps_state()) }}{% endmacro %}
{% macro counts_in_maps() %}{{ return(seqab.engine().get('counts_in_maps', false) and not seqab.keeps_state()) }}{% endmacro %}

{# Summaries supply moments, and so does the archive of frozen experiments. #}
{% macro has_supplied_moments() %}{{ return(seqab.has_summaries() or seqab.keeps_state()) }}{% endmacro %}


{% macro setting(name) %}
    {% set default = seqab.setting_defaults()[name] %}
    {% set value = seqab.read_var(name) %}
    {% if value is none %}
        {{ return(default) }}
    {% endif %}
    {% set text = value | string | trim | lower %}

    {% if default is boolean %}
        {% if text not in seqab.true_words() + seqab.false_words() %}
            {% do seqab.refuse_setting(name, value, 'true or false') %}
        {% endif %}
        {{ return(text in seqab.true_words()) }}
    {% elif default is number %}
        {% if not modules.re.fullmatch('[0-9]{1,15}', text) %}
            {% do seqab.refuse_setting(name, value, 'a whole number, such as ' ~ default) %}
            {{ return(default) }}
        {% endif %}
        {{ return(text | int) }}
    {% endif %}
    {{ return(value) }}
{% endmacro %}


{# A var, or none if it is not set. Rendered by Jinja, that is an empty text or the word None. #}
{% macro read_var(name) %}
    {% set value = var('seqab_' ~ name, none) %}
    {{ return(none if value is string and value | trim in ['', 'None'] else value) }}
{% endmacro %}


{% macro refuse_setting(name, value, allowed) %}
    {% do seqab.stop('the var seqab_' ~ name ~ ' is "' ~ value ~ '". Use ' ~ allowed ~ '.') %}
{% endmacro %}


{% macro true_words() %}{{ return(['true', 'yes', 'y', 't', 'on', '1']) }}{% endmacro %}
{% macro false_words() %}{{ return(['false', 'no', 'n', 'f', 'off', '0']) }}{% endmacro %}

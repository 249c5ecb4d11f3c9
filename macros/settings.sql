{# Every var that is not an input, with its default. #}
{% macro setting(name) %}
    {% set defaults = {
        'as_of': run_started_at,
        'segments': [],
        'incremental': false,
        'lookback_days': 3,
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
    } %}
    {% set default = defaults[name] %}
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


{# Fails the model, not the parse: a broken seqab set-up must not block the user's other models. #}
{% macro stop(message) %}
    {% if execute %}
        {% do exceptions.raise_compiler_error('seqab: ' ~ message) %}
    {% endif %}
{% endmacro %}


{% macro true_words() %}{{ return(['true', 'yes', 'y', 't', 'on', '1']) }}{% endmacro %}
{% macro false_words() %}{{ return(['false', 'no', 'n', 'f', 'off', '0']) }}{% endmacro %}


{# The segment columns of seqab_exposures, each with the safe name it has inside the package. #}
{% macro segments() %}
    {% set names = seqab.setting('segments') %}
    {% if names is string %}
        {# As env_var gives it: "country, device", with or without brackets. #}
        {% set names = (fromyaml(names) or []) if names.strip().startswith('[') else names.split(',') %}
    {% elif names is not sequence or names is mapping %}
        {% do seqab.refuse_setting('segments', names, 'a list of columns, such as [country]') %}
        {% set names = [] %}
    {% endif %}

    {# dbt renders a var that is text, but not the items of a list. #}
    {% set rendered = [] %}
    {% for name in names | map('string') %}{% do rendered.append(render(name) if 'env_var(' in name else name) %}{% endfor %}

    {% set segments = [] %}
    {% for name in rendered | map('trim') | select | unique %}
        {% if name | lower == 'all' %}
            {% do seqab.refuse_setting('segments', name, 'another name: "all" marks overall rows') %}
        {% endif %}
        {% do segments.append({'name': name, 'column': 'segment_' ~ loop.index}) %}
    {% endfor %}
    {{ return(segments) }}
{% endmacro %}


{% macro segment_columns() %}
    {{ return(seqab.segments() | map(attribute='column') | list) }}
{% endmacro %}


{# A cell is the units of one experiment that share an arm and all segment values. #}
{% macro cell_columns(table=none) %}
    {% set columns = [] %}
    {% for name in ['experiment_id', 'arm'] + seqab.segment_columns() %}
        {% do columns.append(table ~ '.' ~ name if table else name) %}
    {% endfor %}
    {{ return(columns | join(', ')) }}
{% endmacro %}


{# The key of the public tables. #}
{% macro key_columns(table=none) %}
    {% set columns = [] %}
    {% for name in ['experiment_id', 'metric_id', 'segment', 'segment_value', 'arm'] %}
        {% do columns.append(table ~ '.' ~ name if table else name) %}
    {% endfor %}
    {{ return(columns | join(', ')) }}
{% endmacro %}


{# A join condition on a comma-separated list of columns. #}
{% macro same(left, right, columns) %}
    {% set conditions = [] %}
    {% for name in columns.split(',') | map('trim') %}
        {% do conditions.append(left ~ '.' ~ name ~ ' = ' ~ right ~ '.' ~ name) %}
    {% endfor %}
    {{ return(conditions | join(' and ')) }}
{% endmacro %}

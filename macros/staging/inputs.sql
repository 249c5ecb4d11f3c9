{# A source is the input `sources.<its name>`. #}
{% macro input_names() %}
    {% set names = [
        'experiments', 'metrics', 'experiment_metrics', 'arms', 'exposures', 'events', 'summaries', 'imported_moments',
        'warnings'
    ] %}
    {% for name in seqab.source_settings() %}{% do names.append('sources.' ~ name) %}{% endfor %}
    {{ return(names) }}
{% endmacro %}


{# dbt knows this as it parses, so a model may be disabled by it. #}
{% macro has_input(name) %}{{ return(true if seqab.read_var(name) else false) }}{% endmacro %}

{% macro has_summaries() %}{{ return(seqab.has_input('summaries') or seqab.has_input('imported_moments')) }}{% endmacro %}


{# The relation that the var seqab_<name> points at, or none. #}
{% macro input_relation(name) %}
    {% set value = seqab.source_relation(name.split('.', 1)[1]) if '.' in name else seqab.read_var(name) %}
    {% if not value %}
        {{ return(none) }}
    {% endif %}
    {% set text = value | string | trim %}
    {% set is_model_name = modules.re.fullmatch('\\w+', text) and not text.startswith('__dbt__cte__') %}
    {{ return(ref(text) | string if is_model_name else text) }}
{% endmacro %}


{#
  An input's `name` in SQL, its rows as a subquery, and its columns by folded name: {name, sql, kind}.
  An input that is not set, like any input while dbt parses, is an empty relation with no column.
#}
{% macro input(name, required=[]) %}
    {% set relation = seqab.input_relation(name) %}
    {% set columns = seqab.input_columns(name, relation) if relation and execute else none %}
    {% if not columns %}
        {{ return({'name': none, 'relation': '(select 1 as nothing where false)', 'columns': {}}) }}
    {% endif %}

    {% set missing = required | map('lower') | reject('in', columns) | list %}
    {% if missing %}
        {% do seqab.stop(seqab.missing_columns_message(name, relation, missing, columns | list)) %}
    {% endif %}
    {# Under --empty and --sample the relation brings an alias of its own. #}
    {{ return({'name': relation, 'relation': '(select * from ' ~ relation ~ ')', 'columns': columns}) }}
{% endmacro %}


{% macro input_columns(name, relation) %}
    {% set known = seqab.memory().input_columns %}
    {% set probed = seqab.ephemeral_columns_table(name) if '__dbt__cte__' in relation else relation %}
    {% if name not in known and seqab.input_exists(name, probed | string) %}
        {% do known.update({name: seqab.columns_of(probed)}) %}
    {% endif %}
    {{ return(known.get(name)) }}
{% endmacro %}


{% macro columns_of(relation) %}
    {% set columns = {} %}
    {% for column in adapter.get_column_schema_from_query('select * from ' ~ relation ~ ' limit 0') %}
        {% do columns.update({column.name | replace('\ufeff', '') | trim | lower: {
            'name': column.name,
            'sql': seqab.quote_name(column.name),
            'kind': seqab.type_kind(column.dtype),
        }}) %}
    {% endfor %}
    {{ return(columns) }}
{% endmacro %}


{% macro missing_columns_message(name, relation, missing, found) %}
    {% if found | length == 1 and modules.re.search('[;\t|]', found[0]) %}
        {% set fix = 'The whole header arrived as one column: set the seed\'s delimiter in'
            ~ ' dbt_project.yml, such as +delimiter: ";", and run dbt seed --full-refresh.' %}
    {% else %}
        {% set fix = 'Add or rename the column there. In a seed, the header must be the first line.' %}
    {% endif %}
    {{ return(
        'seqab_' ~ name ~ ' (' ~ relation ~ ') has no column ' ~ missing | join(', ')
        ~ '. Its columns are: ' ~ found | join(', ') ~ '. ' ~ fix
    ) }}
{% endmacro %}


{# A missing input stops a run. Commands that only compile go on without it. #}
{% macro input_exists(name, relation) %}
    {% set part = '"[^"]+"|`[^`]+`|\\w+' %}
    {% if not modules.re.fullmatch('(%s)([.](%s)){1,2}' % (part, part), relation) or '.`/' in relation or '://' in relation %}
        {# A file or table function, which only the engine can look for. #}
        {{ return(true) }}
    {% endif %}

    {% set found = seqab.is_readable(relation, modules.re.findall(part, relation) | map('trim', '"`') | list) %}
    {% if not found and seqab.is_building() %}
        {% do seqab.stop(
            'seqab_' ~ name ~ ' points at ' ~ relation ~ ', which does not exist. Correct the var,'
            ~ ' or create the relation first: dbt build loads seeds and upstream models too.'
        ) %}
    {% endif %}
    {{ return(found) }}
{% endmacro %}

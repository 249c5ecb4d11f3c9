{# The relation that the var seqab_<name> points at, or none. #}
{% macro input_relation(name) %}
    {% set value = var('seqab_' ~ name, none) %}
    {% if not value %}
        {{ return(none) }}
    {% endif %}
    {% set text = value | string | trim %}
    {{ return(ref(text) | string if modules.re.fullmatch('\\w+', text) else text) }}
{% endmacro %}


{#
  An input's relation, and its columns by folded name: {name, sql, kind}.
  An input that is not set, like any input while dbt parses, is an empty relation with no column.
#}
{% macro input(name, required=[]) %}
    {% set relation = seqab.input_relation(name) %}
    {% if not relation or not execute or not seqab.input_exists(name, relation) %}
        {{ return({'relation': '(select 1 as nothing where false)', 'columns': {}}) }}
    {% endif %}

    {% set columns = {} %}
    {% for column in adapter.get_column_schema_from_query('select * from ' ~ relation ~ ' limit 0') %}
        {% do columns.update({column.name | replace('\ufeff', '') | trim | lower: {
            'name': column.name,
            'sql': seqab.quote_name(column.name),
            'kind': seqab.type_kind(column.dtype),
        }}) %}
    {% endfor %}

    {% set missing = required | map('lower') | reject('in', columns) | list %}
    {% if missing %}
        {% do seqab.stop(seqab.missing_columns_message(name, relation, missing, columns | list)) %}
    {% endif %}
    {{ return({'relation': relation, 'columns': columns}) }}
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
    {% if relation.startswith('__dbt__cte__') %}
        {% do seqab.stop(
            'seqab_' ~ name ~ ' points at an ephemeral model, whose columns cannot be read.'
            ~ ' Materialize it as a view.'
        ) %}
    {% endif %}

    {% set part = '"[^"]+"|`[^`]+`|\\w+' %}
    {% if not modules.re.fullmatch('(%s)([.](%s)){1,2}' % (part, part), relation) or '.`/' in relation or '://' in relation %}
        {# A file or table function, which only the engine can look for. #}
        {{ return(true) }}
    {% endif %}

    {% set parts = modules.re.findall(part, relation) | map('trim', '"`') | list %}
    {% set found = adapter.get_relation(
        database=parts[0] if parts | length == 3 else target.database,
        schema=parts[-2],
        identifier=parts[-1]
    ) %}
    {% if found is none and seqab.is_building() %}
        {% do seqab.stop(
            'seqab_' ~ name ~ ' points at ' ~ relation ~ ', which does not exist. Correct the var,'
            ~ ' or create the relation first: dbt build loads seeds and upstream models too.'
        ) %}
    {% endif %}
    {{ return(found is not none) }}
{% endmacro %}


{% macro is_building() %}
    {{ return(execute and flags.WHICH in ['run', 'build', 'retry']) }}
{% endmacro %}


{# Rows of a query on one of the package's tables; none while dbt parses or before the first run. #}
{% macro query(relation, sql) %}
    {% if not execute or not (seqab.is_building() or load_relation(relation)) %}
        {{ return([]) }}
    {% endif %}
    {{ return(run_query(sql).rows) }}
{% endmacro %}


{% macro query_value(relation, sql) %}
    {% set rows = seqab.query(relation, sql) %}
    {{ return(rows[0][0] if rows else none) }}
{% endmacro %}

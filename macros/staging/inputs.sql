{#
  An input's `name` in SQL, its rows as a subquery, and its columns by folded name: {name, sql, kind}.
  An input that is not set, like any input while dbt parses, is an empty relation with no column.
#}
{% macro input(name, required=[]) %}
    {% set relation = seqab.input_relation(name) %}
    {% set columns = seqab.input_columns(name, relation) if relation and execute else none %}
    {% if not columns %}
        {{ return({'name': none, 'relation': '(select 1 as nothing limit 0)', 'columns': {}}) }}
    {% endif %}

    {% set missing = required | map('lower') | reject('in', columns) | list %}
    {% if missing %}
        {% do seqab.stop(seqab.missing_columns_message(name, relation, missing, columns | list)) %}
    {% endif %}
    {# Under --empty and --sample the relation brings an alias of its own. #}
    {{ return({'name': relation, 'relation': '(select * from ' ~ relation ~ ')', 'columns': columns}) }}
{% endmacro %}


{% macro input_columns(name, relation) %}
    {% set probed = seqab.stand_in(name, relation) | string %}
    {% set is_known = ('columns', probed) in seqab.cache() %}
    {% if not (is_known or seqab.input_exists(name, probed)) %}{{ return(none) }}{% endif %}
    {% set columns = dict(seqab.columns_of(probed)) %}
    {% for folded, column in columns.items() if column.kind == 'instant' and seqab.is_guessed_by_seed(relation, folded) %}
        {% do columns.update({folded: seqab.as_seeded(column)}) %}
    {% endfor %}
    {{ return(columns) }}
{% endmacro %}


{% macro seed_of(relation) %}
    {{ return(graph.nodes.values() | selectattr('resource_type', 'eq', 'seed') | selectattr('relation_name', 'eq', relation) | first | default(none)) }}
{% endmacro %}


{% macro is_guessed_by_seed(relation, column) %}
    {% set seed = seqab.seed_of(relation) %}
    {{ return(seed and column not in seed.config.column_types | map('lower')) }}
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


{# The `input`'s column for each of these `names`, as find_column gives it. It is none for a name that is not set. #}
{% macro named_columns(input, names) %}
    {% set found = {} %}
    {% for key, name in names.items() %}
        {% do found.update({key: seqab.find_column(name | string, input.columns) if name is not none and input.columns else none}) %}
    {% endfor %}
    {{ return(found) }}
{% endmacro %}


{# The `error` and its `code`, if a table of the var seqab_<kind> has a wrong setting of its `own`, or one of its `named` columns is wrong. #}
{% macro table_error(kind, name, own, named) %}
    {% if own.error %}{{ return({'code': 'invalid_value', 'error': own.error}) }}{% endif %}
    {% for columns in named %}
        {% for column in columns.values() if column and column.error %}
            {{ return({'code': column.code, 'error': 'the table "%s" in seqab_%s %s' % (name, kind, column.error)}) }}
        {% endfor %}
    {% endfor %}
    {{ return({}) }}
{% endmacro %}


{# A missing input stops a run. Commands that only compile go on without it. #}
{% macro input_exists(name, relation) %}
    {% set part = '"[^"]+"|`[^`]+`|\\w+' %}
    {% if not modules.re.fullmatch('(%s)([.](%s)){1,2}' % (part, part), relation) or '.`/' in relation or '://' in relation %}
        {# A file or table function, which only the engine can look for. #}
        {{ return(true) }}
    {% endif %}

    {% set found = seqab.is_readable(relation, modules.re.findall(part, relation) | map('trim', '"`') | list, seqab.is_building()) %}
    {% if not found and seqab.is_building() %}
        {% do seqab.stop(
            'seqab_' ~ name ~ ' points at ' ~ relation ~ ', which does not exist. Correct the var,'
            ~ ' or create the relation first: dbt build loads seeds and upstream models too.'
        ) %}
    {% endif %}
    {{ return(found) }}
{% endmacro %}


{#
  seqab_events and every source, as seqab.input gives them, with more fields: `time`, `partition`, `ids`, which has the
  column of each unit type, `unit_types`, which are those of the `experiments`, and the `routes` by which links lead to
  each of those. A column that serves every experiment is under ''.
#}
{% macro event_inputs(experiments) %}
    {% set settings = {'seqab_events': {
        'unit_id': 'unit_id', 'event_at': 'event_at', 'partition_column': seqab.setting('events_partition_column')
    }} %}
    {% do settings.update(seqab.table_settings('sources')) %}

    {% set query = "select distinct source_type from %s where source_type <> '' order by 1" % experiments %}
    {% set unit_types = seqab.query(experiments, query) | map('first') | list if seqab.unit_types() else [] %}

    {% set inputs = {} %}
    {% for name, own in settings.items() %}
        {% set id_names = seqab.id_names(own.unit_id) %}
        {% set needed = id_names.values() | list + [own.event_at | string] %}
        {% set input_name = 'events' if loop.first else 'sources.' ~ name %}
        {% set input = seqab.input(input_name, ['unit_id', 'event_name', 'event_at'] if loop.first else needed) %}
        {% set ids = {} %}
        {% for type, column in id_names.items() %}{% do ids.update({type: input.columns.get(column | lower)}) %}{% endfor %}
        {% do inputs.update({name: dict(
            input,
            ids=ids,
            unit_types=unit_types,
            routes={},
            time=input.columns.get(own.event_at | string | lower),
            partition=seqab.partition_column(input_name, own.partition_column),
        )}) %}
    {% endfor %}
    {% if seqab.has_input('identities') %}{% do seqab.add_routes(inputs) %}{% endif %}
    {{ return(inputs) }}
{% endmacro %}

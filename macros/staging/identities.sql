{#
  The var seqab_identities. A route leads from one unit type to another, through all the tables that link the two with
  a time, or else through all that link them with none.
#}

{# Each table as seqab.input gives it, with its `label`, `ids` and `time`. If one is wrong, it has an `error` and a `code`. #}
{% macro identity_inputs() %}
    {% set tables = [] %}
    {% for name, own in seqab.table_settings('identities').items() %}
        {% set input = seqab.input('identities.' ~ name) %}
        {% set ids = seqab.named_columns(input, seqab.id_names(own.ids)) %}
        {% set times = seqab.named_columns(input, {'linked': own.linked_at or none}) %}
        {% do tables.append(dict(input, label=name, ids=ids, time=times.linked, **seqab.table_error('identities', name, own, [ids, times]))) %}
    {% endfor %}
    {{ return(tables) }}
{% endmacro %}


{# Fills the `routes` of the sources. Each has a `number`, its `to_type`, `is_timed`, `tables`, and the source's `column`. #}
{% macro add_routes(inputs) %}
    {% set types, tables = seqab.unit_types(), seqab.identity_inputs() %}
    {% for input in inputs.values() if input.columns and '' not in input.ids %}
        {% for to_type in input.unit_types %}
            {% set routes = {} %}
            {% for table in tables if table.columns and to_type in table.ids %}
                {% for from_type in table.ids if from_type != to_type and from_type in input.ids %}
                    {% set number = 2 * (types.index(from_type) * types | length + types.index(to_type)) + (1 if table.time else 0) %}
                    {% do routes.setdefault(number, {
                        'number': number, 'from_type': from_type, 'to_type': to_type, 'is_timed': table.time is not none,
                        'column': input.ids[from_type], 'tables': [],
                    }).tables.append(table) %}
                {% endfor %}
            {% endfor %}
            {% do input.routes.update({to_type: routes.values() | list}) %}
        {% endfor %}
    {% endfor %}
{% endmacro %}


{# The routes of all the `inputs`, but for those through a table that has an error. Sources may share one. #}
{% macro usable_routes(inputs) %}
    {% set found = [] %}
    {% for input in inputs.values() %}
        {% for route in input.routes.values() | sum(start=[]) if not route.tables | selectattr('error') | list %}
            {% do found.append(route) %}
        {% endfor %}
    {% endfor %}
    {{ return(found) }}
{% endmacro %}


{# The ids that links start from join as integers if all of them are. #}
{% macro has_integer_links(routes) %}
    {% set kinds = routes | map(attribute='column.kind') | list %}
    {% for route in routes %}
        {% for table in route.tables %}{% do kinds.append(table.ids[route.from_type].kind) %}{% endfor %}
    {% endfor %}
    {{ return(kinds | unique | list == ['integer']) }}
{% endmacro %}


{# All that decides where a selection's `routes` lead, for its name. #}
{% macro routes_definition(routes) %}
    {% set found = [] %}
    {% for route in routes %}
        {% for table in route.tables %}
            {% do found.append([
                route.column.name, seqab.unquoted(seqab.without_database(table.name)), table.ids[route.from_type].name,
                table.ids[route.to_type].name, table.time and table.time.name,
            ]) %}
        {% endfor %}
    {% endfor %}
    {{ return(found) }}
{% endmacro %}


{# A unit type's number, and that of the type which a route leads to. #}
{% macro type_number(type) -%}
    case {{ type }} when '' then -1 {%- for name in seqab.unit_types() %} when {{ seqab.literal(name) }} then {{ loop.index0 }}{% endfor %} end
{%- endmacro %}

{% macro to_type_number(route) %}mod({{ seqab.int_divide(route, 2) }}, {{ seqab.unit_types() | length or 1 }}){% endmacro %}

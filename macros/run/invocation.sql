{# What kind of dbt command this is, and what it has done so far. #}

{% macro is_building() %}
    {{ return(execute and flags.WHICH in ['run', 'build', 'retry']) }}
{% endmacro %}


{# A run on none or some of the input rows. It must leave the state and the export alone. #}
{% macro is_rehearsal() %}
    {{ return(true if flags.EMPTY or invocation_args_dict.get('sample') else false) }}
{% endmacro %}


{# A dict that lasts for this command. `graph` is the one object that dbt shares between models. #}
{% macro memory() %}
    {{ return(graph.setdefault('seqab ' ~ invocation_id, {'built': [], 'input_columns': {}, 'column_kinds': {}, 'answers': {}})) }}
{% endmacro %}


{% macro note_built(name) %}{% do seqab.memory().built.append(name) %}{% endmacro %}

{# selected_resources would not do: dbt retry leaves it empty. #}
{% macro has_built(name) %}
    {{ return(name in seqab.memory().built) }}
{% endmacro %}


{# One of the package's models as dbt configured it, or none if it is disabled. #}
{% macro own_model(name) %}
    {{ return(graph.nodes.get('model.seqab.' ~ name) if execute else none) }}
{% endmacro %}


{# This target's own table of a model, or none. Never another target's, as a deferred ref or a cloned view is. #}
{% macro own_table(name) %}
    {% set node = seqab.own_model(name) %}
    {% set found = adapter.get_relation(node.database, node.schema, node.alias) if node else none %}
    {{ return(found if found and not found.is_view else none) }}
{% endmacro %}

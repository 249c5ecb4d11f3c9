{# What kind of dbt command this is, and which of the package's models it covers. #}

{% macro is_building() %}{{ return(execute and flags.WHICH in ['run', 'build', 'retry']) }}{% endmacro %}

{# A run on none or some of the input rows. It must change nothing that outlasts the next run. #}
{% macro is_rehearsal() %}{{ return(true if flags.EMPTY or invocation_args_dict.get('sample') else false) }}{% endmacro %}


{# A dict that saves asking twice in one command. `graph` is the one object that dbt shares between models. #}
{% macro cache() %}{{ return(graph.setdefault('seqab ' ~ invocation_id, {})) }}{% endmacro %}


{#
  Whether this command builds a model that comes before the current one. dbt retry leaves selected_resources empty, so
  each model also notes itself. If that note is lost, the answer is no, and a retry that needs it is refused.
#}
{% macro is_in_run(name) %}
    {{ return('model.seqab.' ~ name in selected_resources or ('built', name) in seqab.cache()) }}
{% endmacro %}


{# One of the package's models as dbt configured it, or none if it is disabled. #}
{% macro own_model(name) %}{{ return(graph.nodes.get('model.seqab.' ~ name) if execute else none) }}{% endmacro %}


{# This target's own table of a model, or none. Never another target's, as a deferred ref or a cloned view is. #}
{% macro own_table(name) %}
    {% set node = seqab.own_model(name) %}
    {% set found = adapter.get_relation(node.database, node.schema, node.alias) if node else none %}
    {{ return(found if found and not found.is_view else none) }}
{% endmacro %}

{#
  Small questions that a model asks of its inputs while it compiles, so that its SQL holds only what the
  configuration needs. An input is built before it is asked, so an answer holds for the whole command.
#}

{# False while dbt parses, and in commands that only compile, until a run has built the relation. #}
{% macro can_query(relation) %}
    {% set run = seqab.own_model('seqab_int_run') %}
    {{ return(seqab.is_building() or (run and adapter.get_relation(run.database, run.schema, run.alias) and load_relation(relation))) }}
{% endmacro %}


{# The rows of `sql`, which reads `relation`. #}
{% macro query(relation, sql) %}
    {% if not seqab.can_query(relation) %}
        {{ return([]) }}
    {% endif %}
    {% set answers = seqab.memory().answers %}
    {% if sql not in answers %}{% do answers.update({sql: run_query(sql).rows}) %}{% endif %}
    {{ return(answers[sql]) }}
{% endmacro %}


{% macro query_value(relation, sql) %}
    {% set rows = seqab.query(relation, sql) %}
    {{ return(rows[0][0] if rows else none) }}
{% endmacro %}


{# Whether any row meets the condition. True where that cannot be asked, so that dbt sees every ref as it parses. #}
{% macro may_have(relation, condition) %}
    {% set sql = 'select 1 from ' ~ relation ~ ' where ' ~ condition ~ ' limit 1' %}
    {{ return(not seqab.can_query(relation) or seqab.query(relation, sql) | length > 0) }}
{% endmacro %}


{#
  `may_have` for each of the named `conditions`, in one query. Only a model that this command has built is asked, since
  the table of an older release may lack a column.
#}
{% macro may_have_each(relation, model_name, conditions) %}
    {% if not (execute and seqab.has_built(model_name)) %}
        {{ return(dict.fromkeys(conditions, true)) }}
    {% endif %}
    {% set query %}
        select {% for name, condition in conditions.items() %}
            count(*) filter (where {{ condition }}) as {{ name }}{{ ',' if not loop.last }}
        {% endfor %}
        from {{ relation }}
    {% endset %}
    {{ return(seqab.query(relation, query)[0].dict()) }}
{% endmacro %}


{# Each column's type_kind, by its name. #}
{% macro column_kinds(relation) %}
    {% if not relation or not seqab.can_query(relation) %}
        {{ return({}) }}
    {% endif %}
    {% set known, name = seqab.memory().column_kinds, relation | string %}
    {% if name not in known %}
        {% set kinds = {} %}
        {% for column in adapter.get_column_schema_from_query('select * from ' ~ name ~ ' limit 0') %}
            {% do kinds.update({column.name: seqab.type_kind(column.dtype)}) %}
        {% endfor %}
        {% do known.update({name: kinds}) %}
    {% endif %}
    {{ return(known[name]) }}
{% endmacro %}

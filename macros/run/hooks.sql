{# The hooks of every model. dbt clone calls them too, and they must then do nothing. #}

{% macro before_model() %}
    {% if seqab.is_building() %}
        {% do seqab.check_materialization(model) %}
        {% if seqab.keeps_state() and target.type == 'spark' %}{% do seqab.check_not_overtaken() %}{% endif %}
        {# Compiling the long expressions costs more than it saves. #}
        {{ 'set local jit = off' if target.type == 'postgres' }}
    {% endif %}
{% endmacro %}


{% macro after_model() %}
    {% if seqab.is_building() %}
        {% if target.type == 'postgres' %}{% do seqab.check_not_overtaken() %}{% endif %}
        {% do seqab.memory().built.append(model.name) %}
        {# A new table has no statistics to plan by. #}
        {{ 'analyze ' ~ this if target.type == 'postgres' and config.get('materialized') != 'view' }}
    {% endif %}
{% endmacro %}


{#
  The run that last wrote seqab_int_run owns the package's tables. On Postgres this is read inside the
  model's transaction: a failure undoes the model, and a later run cannot take over before the commit.
  Spark has no transactions, so there it can only be read first. DuckDB locks its file.
#}
{% macro check_not_overtaken() %}
    {% if seqab.has_built('seqab_int_run') %}
        {% set owner = run_query('select invocation_id from ' ~ seqab.own_table('seqab_int_run')).rows %}
        {% if owner | map('first') | list != [invocation_id] %}
            {% do seqab.stop(
                'another dbt run started on this target while this one was going, so this one stops. Its work is'
                ~ ' not counted, and nothing is lost. Let the other finish, and schedule runs so that they do not overlap.'
            ) %}
        {% endif %}
    {% endif %}
{% endmacro %}

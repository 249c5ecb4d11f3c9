{# dbt uses these in place of its own for this package's models, and for no others. #}

{#
  --empty and --sample cut the inputs. Cutting the package's own tables as well would hide them from its
  checks, and give their joins a second alias.
#}
{% macro ref() %}
    {% set relation = (seqab.users_override('ref') or builtins.ref)(*varargs, **kwargs) %}
    {% if seqab.is_rehearsal() and seqab.own_model(varargs[-1]) and relation is not string %}
        {{ return(relation.replace(limit=none, event_time_filter=none)) }}
    {% endif %}
    {{ return(relation) }}
{% endmacro %}


{# dbt clone gives no `sql` for a Python model, and fails on it. #}
{% macro create_view_as(relation, sql) -%}
    {{ (seqab.users_override('create_view_as') or dbt.create_view_as)(relation, sql or compiled_code) }}
{%- endmacro %}


{% macro users_override(name) %}
    {{ return(context.get(project_name, {}).get(name) if project_name != 'seqab' else none) }}
{% endmacro %}


{# What no_rows makes from a contract cannot break it. The check is a quarter of such a table's time. #}
{% macro get_assert_columns_equivalent(sql) %}
    {% if ('has_no_rows', model.name) not in seqab.cache() %}
        {{ (seqab.users_override('get_assert_columns_equivalent') or dbt.get_assert_columns_equivalent)(sql) }}
    {% endif %}
{% endmacro %}


{# dbt's own looks up format_column for every column of a contract, which takes a tenth of a small run. #}
{% macro format_columns(columns) %}
    {% set format_column, formatted = adapter.dispatch('format_column', 'dbt'), [] %}
    {% for column in columns %}{% do formatted.append(format_column(column)) %}{% endfor %}
    {{ return(formatted) }}
{% endmacro %}

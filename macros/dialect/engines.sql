{#
  What each engine can do, where it differs from the defaults below. No other macro or model asks which engine it runs on.

  is_preview        Only a stand-in for it has been tested. So every run starts with the probe, and reads all the inputs.
  runs_python       dbt can run Python models on it, and load the plugin's SQL functions.
  has_fast_paths    It runs in one process, sorts quickly and has row ids. On a cluster, sorting a unit's events
                    before adding them up is not safe, since one bot's events would all go to one machine.
  counts_in_maps    It can count a unit's events by period in one map, which is quicker than storing and sorting them.
  replaces_at_once  It has the materializations seqab_table and seqab_view.
  limits_stages     A query may have only so many steps, or is slow to plan with more, and each read of a CTE counts anew.
  has_databases     The first of a name's three parts is the database of the connection.
  checks_overlap    When a model looks for a later run that has taken over. With transactions that is
                    `after` its SQL, which can still be undone. Without, it can only be `before`. An engine
                    that locks out other runs needs neither.
  before_model      SQL to run before each model. Postgres would spend longer compiling the long
                    expressions than running them. Spark's search for implied filters can take hours on a query
                    with many computed columns, so the models spell out the filters that they need. A Databricks
                    SQL warehouse refuses that setting.
  before_results    More of that, for the models that see no unit. They join on many columns at once, for which
                    Postgres expects one row, and would loop over thousands.
  after_table       SQL to run after each table, with {} for its name. Postgres has no statistics on a
                    new table to plan by.
  table_options     What `create table` needs between the name and `as`.
  double_type       Its name for a 64-bit float.
  single_type       Its name for a 32-bit float, or none if it has no such type.
  binary_collation  What must follow a text for it to sort by code points.
  greatest_skips_null  Its `greatest` and `least` give NULL only if all their arguments are NULL.
#}
{% macro engines() %}
    {{ return({
        'duckdb': {
            'runs_python': true,
            'has_fast_paths': true,
            'replaces_at_once': true,
            'checks_overlap': none,
            'double_type': 'double precision',
            'greatest_skips_null': true,
        },
        'postgres': {
            'checks_overlap': 'after',
            'before_model': 'set local jit = off',
            'before_results': '; set local enable_nestloop = off',
            'after_table': 'analyze {}',
            'double_type': 'double precision',
            'binary_collation': ' collate "C"',
            'greatest_skips_null': true,
        },
        'spark': {
            'has_databases': false,
            'before_model': 'set spark.sql.constraintPropagation.enabled = false',
            'table_options': 'using parquet',
            'greatest_skips_null': true,
        },
        'trino': {'limits_stages': true, 'counts_in_maps': true},
        'bigquery': {'is_preview': true, 'limits_stages': true, 'double_type': 'float64', 'single_type': none},
        'databricks': {'is_preview': true, 'limits_stages': true, 'greatest_skips_null': true},
        'snowflake': {'is_preview': true, 'single_type': none},
    }) }}
{% endmacro %}


{# An engine that is not listed can do nothing. Its project still parses, and check_engine stops the run. #}
{% macro engine() %}
    {% set own = seqab.engines().get(target.type) %}
    {{ return({} if own is none else dict({
        'is_preview': false,
        'runs_python': false,
        'has_fast_paths': false,
        'counts_in_maps': false,
        'replaces_at_once': false,
        'limits_stages': false,
        'has_databases': true,
        'checks_overlap': 'before',
        'before_model': '',
        'before_results': '',
        'after_table': '',
        'table_options': '',
        'double_type': 'double',
        'single_type': 'real',
        'binary_collation': '',
        'greatest_skips_null': false,
    }, **own)) }}
{% endmacro %}


{% macro engine_name() %}{{ return(target.type) }}{% endmacro %}


{# The materialization of an internal table or view. #}
{% macro internal(type) %}
    {{ return('seqab_' ~ type if seqab.engine().replaces_at_once else type) }}
{% endmacro %}


{# The materialization of a model that is a CTE, unless its readers would then have too many stages. #}
{% macro cte_or_table() %}{{ return('table' if seqab.engine().limits_stages else 'ephemeral') }}{% endmacro %}

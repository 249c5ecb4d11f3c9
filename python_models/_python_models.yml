version: 2

# Macros are not available here, so these spell out seqab.infers_in_sql() and seqab.setting(). Nor is a var
# rendered here, so one that comes from env_var leaves the model on, and seqab_int_run tells it what to do.
models:
  - name: seqab_int_inference
    description: A row for each comparison, with the interval, p-value and q-value of its method.
    config:
      materialized: table
      enabled: >-
        {{ (target.type == 'duckdb'
        and var('seqab_sql_inference', false) | string | trim | lower not in ['true', 'yes', 'y', 't', 'on', '1']) | as_bool }}
  - name: seqab_int_method_directions
    description: A row for each comparison and method that applies to it, with the side that the method picks.
    config:
      materialized: table
      enabled: >-
        {{ (target.type == 'duckdb' and var('seqab_compare_methods', false) | string | trim | lower
        not in ['false', 'no', 'n', 'f', 'off', '0', 'none', '']) | as_bool }}

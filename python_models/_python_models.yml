version: 2

# Macros are not available here, so these spell out seqab.infers_in_sql() and seqab.setting().
models:
  - name: seqab_int_inference
    config:
      materialized: table
      enabled: >-
        {{ (target.type == 'duckdb'
        and var('seqab_sql_inference', false) | string | lower not in ['true', 'yes', 'y', 't', 'on', '1']) | as_bool }}
  - name: seqab_int_method_directions
    config:
      materialized: table
      enabled: >-
        {{ (target.type == 'duckdb'
        and var('seqab_compare_methods', false) | string | lower in ['true', 'yes', 'y', 't', 'on', '1']) | as_bool }}

name: seqab
version: "0.1.0"
config-version: 2
require-dbt-version: [">=1.10.23", "<2.0.0"]
profile: seqab

model-paths: [models, python_models]
macro-paths: [macros]
# tests/ holds pytest code, which dbt must not read.
test-paths: [data_tests]

models:
  seqab:
    +materialized: "{{ 'seqab_table' if target.type == 'duckdb' else 'table' }}"
    +pre-hook: "{{ seqab.before_model() }}"
    +post-hook: "{{ seqab.after_model() }}"
    marts:
      +materialized: table
      +post-hook:
        sql: "{{ seqab.export_table() }}"
        transaction: false
      # Unused by tables. Without it, dbt would fail an inherited `incremental` before seqab can explain.
      +on_schema_change: fail
      +contract:
        enforced: true

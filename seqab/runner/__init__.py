"""Runs the dbt package's own models in DuckDB, in this process and without dbt."""

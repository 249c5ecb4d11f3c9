seqab:
  target: duckdb
  outputs:
    duckdb:
      type: duckdb
      path: "{{ env_var('SEQAB_DUCKDB_PATH', 'seqab.duckdb') }}"
      threads: 4
      plugins:
        - module: seqab_udfs.plugin
    lint:
      type: duckdb
      path: ":memory:"
    postgres:
      type: postgres
      host: "{{ env_var('PGHOST', '127.0.0.1') }}"
      port: "{{ env_var('PGPORT', '5432') | int }}"
      user: "{{ env_var('PGUSER') }}"
      password: "{{ env_var('DBT_ENV_SECRET_PGPASSWORD') }}"
      dbname: "{{ env_var('PGDATABASE') }}"
      schema: seqab
      threads: 4
    # Spark inside the dbt process. For a cluster, use the method and token that dbt-spark documents for it.
    spark:
      type: spark
      method: session
      host: localhost
      schema: seqab
      threads: 4
      server_side_parameters:
        spark.master: "{{ env_var('SPARK_MASTER', 'local[*]') }}"
        spark.driver.host: "{{ env_var('SPARK_DRIVER_HOST', '127.0.0.1') }}"
        spark.driver.bindAddress: "{{ env_var('SPARK_DRIVER_HOST', '127.0.0.1') }}"
        spark.ui.enabled: "false"

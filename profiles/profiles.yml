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

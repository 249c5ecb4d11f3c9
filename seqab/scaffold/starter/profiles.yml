experiments:
  target: duckdb
  outputs:
    duckdb:
      type: duckdb
      path: results.duckdb
      threads: 4
      plugins:
        - module: seqab_udfs.plugin

seqab_demo:
  target: duckdb
  outputs:
    duckdb:
      type: duckdb
      path: demo.duckdb
      threads: 4
      plugins:
        - module: seqab_udfs.plugin

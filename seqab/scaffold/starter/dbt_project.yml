name: experiments
version: "1.0.0"
config-version: 2
profile: experiments

flags:
  # Lets the package's models ref yours without a warning.
  require_ref_searches_node_package_before_root: true

vars:
  seqab_experiments: "{{ ref('experiments') }}"
  seqab_metrics: "{{ ref('metrics') }}"
  seqab_exposures: "{{ ref('exposures') }}"
  seqab_events: "{{ ref('events') }}"
  seqab_warnings: "{{ ref('file_warnings') }}"
  # seqab_segments: [country]   # columns of the exposures to break results down by
  # seqab_export_path: exports  # also write every result table there as Parquet, for BI

models:
  experiments:
    +materialized: table

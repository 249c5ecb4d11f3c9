version: 2

models:
  - name: seqab_int_inference
    config:
      materialized: table
  - name: seqab_int_method_directions
    config:
      materialized: table
      enabled: "{{ (var('seqab_compare_methods', false) | string | lower in ['true', 'yes', 'y', 't', 'on', '1']) | as_bool }}"

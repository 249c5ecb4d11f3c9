version: 2

models:
  - name: seqab_int_row_counts
    description: >-
      A row for each input, name, day and status, with the number of raw rows.
  - name: seqab_int_timelines
    description: >-
      A row for each experiment that has exposures, with its first and last look.

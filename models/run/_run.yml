version: 2

models:
  - name: seqab_int_run
    description: >-
      Checks the set-up before anything is written. One row, with this run's id and the settings that Python models
      need.

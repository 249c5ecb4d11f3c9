version: 2

models:
  - name: seqab_int_fingerprints
    description: >-
      A row for each piece of state that the configuration calls for, with a hash of the settings that it depends
      on.
  - name: seqab_int_suspects
    description: >-
      A row for each stored analysis whose raw rows may have been read by other rules than today's. Most runs have
      none.
  - name: seqab_int_recounts
    description: >-
      A row for each input, experiment or event name, and settled day, with its rows then and now. Empty unless
      there is a suspect.
  - name: seqab_int_misreads
    description: >-
      A row for each piece of state under suspicion, with what is wrong with it and whether it can be built again.
  - name: seqab_int_frozen
    description: >-
      A row for each ended experiment whose moments come from the archive in this run.
  - name: seqab_int_builds
    description: >-
      A row for each piece of state that this run uses, with its build id and the time from which it reads the
      inputs.
  - name: seqab_int_state_warnings
    description: >-
      Stored numbers that should be built again, but whose raw rows are gone. A row for each problem.

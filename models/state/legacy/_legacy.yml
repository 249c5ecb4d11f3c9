version: 2

models:
  - name: seqab_int_misreads
    description: >-
      A row for each piece of state under suspicion, with what is wrong with it and whether it can be built again.
  - name: seqab_int_recounts
    description: >-
      A row for each input, experiment or event name, and settled day, with its rows then and now. Empty unless there
      is a suspect.
  - name: seqab_int_suspects
    description: >-
      A row for each stored analysis whose raw rows may have been read by other rules than today's. Most runs have
      none.

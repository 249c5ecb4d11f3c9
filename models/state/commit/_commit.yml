version: 2

models:
  - name: seqab_int_committed
    description: >-
      A row for each build that this run has brought up to date.
  - name: seqab_int_erasures
    description: >-
      A row for each build and erased unit, whose rows this run deletes.
  - name: seqab_int_forgotten_starts
    description: >-
      Experiments whose exposures from before the start are needed, and gone. A row for each problem.
  - name: seqab_int_freezing
    description: >-
      A row for each experiment that nothing can change any more, and that this run puts in the archive.
  - name: seqab_state_archive
    description: >-
      The moments of frozen experiments. A row for each key and look.
  - name: seqab_state_events
    description: >-
      A row for each settled event that an open window or a CUPED period may still need.
  - name: seqab_state_ledger
    description: >-
      Commits the batch. A row for each piece of state that the next run may go on from.
  - name: seqab_state_moves
    description: >-
      A row for each settled move, as in `seqab_int_moves`.
  - name: seqab_state_row_counts
    description: >-
      Counts of raw rows. A row for each input, name, status and day.
  - name: seqab_state_steps
    description: >-
      Settled running totals. A row for each unit, metric and period with an event.
  - name: seqab_state_tallies
    description: >-
      What the inputs held when they were last seen whole. A row for each input, name and day.
  - name: seqab_state_units
    description: >-
      Settled first exposures. A row for each experiment and unit, and one more each time that it is left out,
      counts again or comes nearer to its activation.
  - name: seqab_state_witnesses
    description: >-
      What each build was made from. A row for each build, metric, name and settled day.

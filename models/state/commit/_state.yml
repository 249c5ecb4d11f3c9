version: 2

models:
  - name: seqab_state_ledger
    description: The last committed run, with a row for each piece of state that the next run may go on from.
  - name: seqab_state_units
    description: Settled first exposures, a row for each experiment and unit, and one more if it turned up in a second arm.
  - name: seqab_state_steps
    description: Settled running totals, a row for each unit, metric and period with an event.
  - name: seqab_state_moves
    description: Settled changes in an arm's moments, for each metric and period.
  - name: seqab_state_events
    description: Recent events that open windows and CUPED still need, a row each.
  - name: seqab_state_row_counts
    description: Counts of input rows, for each experiment or event name, status and day.
  - name: seqab_state_archive
    description: The moments of frozen experiments, a row for each arm and look.
  - name: seqab_state_witnesses
    description: How many raw rows a frozen experiment came from, a row for its exposures and for each event name.

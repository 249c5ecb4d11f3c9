version: 2

models:
  - name: seqab_int_group_metrics
    description: >-
      A row for each group of units and metric, with the integer keys that the pass over the events uses.
  - name: seqab_int_windows
    description: >-
      A row for each stream and part, with the name of its events and the times from exposure at which they count.
  - name: seqab_int_bursts
    description: >-
      Where events come in bursts, a row for each unit and period, with the running counts and totals of several streams.
  - name: seqab_int_steps
    description: >-
      A row for each unit, stream and period in which it has an event, with its running count and totals.
  - name: seqab_int_count_moves
    description: >-
      A faster way to the moves of plain counts and conversions. A row for each move, as in `seqab_int_moves`.
  - name: seqab_int_moves
    description: >-
      Computes each unit's value, and sums the values up. A row for each group, metric, size class and period in
      which units take on a value, and another, with negative `units`, for those that give one up.

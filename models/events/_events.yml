version: 2

models:
  - name: seqab_int_funnels
    description: >-
      A row for each matched event of a funnel that came in order.
  - name: seqab_int_matched
    description: >-
      A row for each event and window that it falls in, with its unit and the period from which it counts.
  - name: seqab_int_spans
    description: >-
      A row for each unit, or for each block of time in which its events can count, with the keys that they take on.
  - name: seqab_int_steps
    description: >-
      A row for each unit, stream and period with an event: its running counts and totals, and the periods through
      which they hold.
  - name: seqab_int_streams
    description: >-
      A row for each analysis of events, with the integer keys that the pass over the events uses, and the fast paths
      that it takes.
  - name: seqab_int_unit_periods
    description: >-
      A row for each unit, stream and period with an event, or several that add up, with what it adds to the counts
      and totals.
  - name: seqab_int_windows
    description: >-
      A row for each stream and kind of event that it reads, with the times on a unit's clock at which those count.

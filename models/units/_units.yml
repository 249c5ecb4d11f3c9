version: 2

models:
  - name: seqab_int_exposure_ranges
    description: >-
      A row for each experiment whose exposures this run reads, with the times between which they count.
  - name: seqab_int_units
    description: >-
      A row for each experiment and unit, with its arm, its segment values and its first exposure. With state, only
      the units that are not stored yet.
  - name: seqab_int_enrollment
    description: >-
      A row for each group of units, wait and period, with the units that start to count then. The wait is 0, or the
      length of a metric's window.
  - name: seqab_int_event_ranges
    description: >-
      A row for each analysis of events, with the earliest time from which this run reads them.
  - name: seqab_int_exposure_counts
    description: >-
      A row for each experiment and status, with the number of raw exposures.
  - name: seqab_int_event_counts
    description: >-
      A row for each event name and status, with the number of raw events.
  - name: seqab_int_row_counts
    description: >-
      Both inputs' counts together. A row for each input, name and status, and with state for each day.
  - name: seqab_int_timelines
    description: >-
      A row for each experiment that has exposures, with its first and last period.
  - name: seqab_int_supplied_moments
    description: >-
      A row for each key and look whose moments come ready made, from summaries, an import or the archive.
  - name: seqab_int_arms
    description: >-
      A row for each experiment and arm that was seen or declared, with its units and its planned share.

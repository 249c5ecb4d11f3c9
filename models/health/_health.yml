version: 2

models:
  - name: seqab_int_arrivals
    description: >-
      A row for each treatment and look at which it or its control gained units.
  - name: seqab_int_broken_splits
    description: >-
      A row for each treatment and split check that it fails, with the finding and the fix in words.
  - name: seqab_int_crossovers
    description: >-
      A row for each treatment, with the shares of its units and of its control's that also saw another arm.
  - name: seqab_int_segment_splits
    description: >-
      A row for each treatment, segment value and look, with the evidence that its split differs from that of the
      other values.
  - name: seqab_int_split_checks
    description: >-
      A row for each treatment, look and check, with the p-value that its split is the same across segments, over
      time, or among the units in two arms.
  - name: seqab_int_split_counts
    description: >-
      A row for each treatment, segment value and look, with its units and its control's.
  - name: seqab_int_split_tests
    description: >-
      A row for each experiment and look, with the sample ratio test of that look alone.

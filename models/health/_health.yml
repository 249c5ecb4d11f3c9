version: 2

models:
  - name: seqab_int_arrivals
    description: >-
      A row for each treatment, phase and look at which it or its control gained units.
  - name: seqab_int_broken_splits
    description: >-
      A row for each treatment and split check that it fails, with the finding and the fix in words.
  - name: seqab_int_entry_checks
    description: >-
      A row for each treatment and check, with the test of whether its units activate, or have links, as the control's do.
  - name: seqab_int_lost_units
    description: >-
      A row for each treatment, phase and kind of loss, with the shares of its units and of its control's that are lost.
  - name: seqab_int_phase_shares
    description: >-
      A row for each arm and look of an experiment with strata, with its units and its share in the sample ratio test.
  - name: seqab_int_segment_splits
    description: >-
      A row for each treatment, phase, segment value and look, with the evidence that its split differs from that of the
      other values.
  - name: seqab_int_split_checks
    description: >-
      A row for each treatment, phase, look and check, with the p-value that its split is the same across segments, over
      time, or among the units that are left out.
  - name: seqab_int_split_counts
    description: >-
      A row for each treatment, phase, segment value and look, with its units and its control's.
  - name: seqab_int_split_tests
    description: >-
      A row for each experiment and look, with the sample ratio test of that look alone.

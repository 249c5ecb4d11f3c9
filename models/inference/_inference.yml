version: 2

models:
  - name: seqab_int_plan_shares
    description: >-
      A row for each treatment's key and look that has `planned_days`, with how far through the plan it is.
  - name: seqab_int_comparisons
    description: >-
      A row for each treatment's key and look, with its moments, its control's and all the settings. Inference reads
      nothing else.
  - name: seqab_int_sql_inference
    description: >-
      A row for each comparison, with the default method's interval, p-value and q-value. It stands in for the
      Python model.
  - name: seqab_int_split_tests
    description: >-
      A row for each experiment and look, with the sample ratio test of that look alone.
  - name: seqab_int_split_counts
    description: >-
      A row for each treatment, segment value and look, with its units and its control's.
  - name: seqab_int_segment_splits
    description: >-
      A row for each treatment, segment value and look, with the evidence that its split differs from that of the
      other values.
  - name: seqab_int_arrivals
    description: >-
      A row for each treatment and look at which it or its control gained units.
  - name: seqab_int_split_checks
    description: >-
      A row for each treatment, look and check, with the p-value that its split is the same across segments, or over
      time.
  - name: seqab_int_broken_splits
    description: >-
      A row for each treatment and split check that it fails, with the finding and the fix in words.
  - name: seqab_int_findings
    description: >-
      A row for each treatment and metric, with its overall result in words and how much that is worth quoting.
  - name: seqab_int_outcomes
    description: >-
      A row for each experiment and treatment, with the findings that its decision can quote.
  - name: seqab_int_quiet_experiments
    description: >-
      A row for each experiment that has had no new unit for a week.
  - name: seqab_int_decided
    description: >-
      A row for each experiment and treatment, with its decision, its rank among the arms that can ship, and all that
      its sentence needs.
  - name: seqab_int_leads
    description: >-
      A row for each experiment in which several arms can ship, with the test of the best against the runner-up.

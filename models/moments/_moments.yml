version: 2

models:
  - name: seqab_int_result_keys
    description: >-
      A row for each key of the results that is computed from events, even if it has no units.
  - name: seqab_int_exposed
    description: >-
      A row for each experiment, arm and look, with the units exposed so far.
  - name: seqab_int_class_changes
    description: >-
      A row for each key, size class and period, with the change in its count, sums and cross products.
  - name: seqab_int_part_moments
    description: >-
      A row for each key and look, with the means and covariances of the metric's parts.
  - name: seqab_int_unit_moments
    description: >-
      A row for each key and look, with those parts reduced to one mean, one variance and one covariate.
  - name: seqab_int_quantile_moments
    description: >-
      A row for each key of a quantile and each look, with the quantile in place of the mean.

version: 2

models:
  - name: seqab_int_compared_moments
    description: >-
      A view with a row for each key and look, or with strata for each other arm too, of the moments that are compared.
  - name: seqab_int_comparisons
    description: >-
      A row for each treatment's key and look, with its moments, its control's and all the settings. Inference reads
      nothing else.
  - name: seqab_int_plan_shares
    description: >-
      A row for each treatment's key and look that has `planned_days`, with how far through the plan it is.
  - name: seqab_int_sql_inference
    description: >-
      A row for each comparison, with the default method's interval, p-value and q-value. It stands in for the Python
      model.

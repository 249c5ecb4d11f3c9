version: 2

models:
  - name: seqab_int_bandit_arms
    description: >-
      A row for each arm of an adaptive experiment that is not paused, with its latest moments and its prior.
  - name: seqab_int_designs
    description: >-
      A row for each analysis with an `mde`, with all that its plan is made from.
  - name: seqab_int_past_effects
    description: >-
      A row for each ended experiment, metric and treatment whose final estimate can go into a prior.
  - name: seqab_int_recent_traffic
    description: >-
      A row for each analysis with an `mde`, with how fast units arrived over the last seven days.

version: 2

models:
  - name: seqab_stg_arms
    description: >-
      A row for each row of `seqab_arms`, which gives an arm its planned weight in a phase.
  - name: seqab_stg_attributes
    description: >-
      A view with a row for each row and id column of the tables in `seqab_attributes`, with the times when it is valid.
  - name: seqab_stg_events
    description: >-
      A view with a row for each raw event. Times are in microseconds, and the text of an unreadable cell is kept for
      messages.
  - name: seqab_stg_exclusions
    description: >-
      A row for each row of `seqab_exclusions`. `problem` says why one is not allowed.
  - name: seqab_stg_experiment_metrics
    description: >-
      A row for each row of `seqab_experiment_metrics`, which gives a metric its role in an experiment.
  - name: seqab_stg_experiments
    description: >-
      A row for each row of `seqab_experiments`, with its defaults filled in. `problem` names a cell that is not
      allowed.
  - name: seqab_stg_exposures
    description: >-
      A view with a row for each raw exposure, repeats and unusable rows included. Times are in microseconds.
  - name: seqab_stg_identities
    description: >-
      A view with a row for each row of the tables in `seqab_identities`, and each route that it serves.
  - name: seqab_stg_imported_strata
    description: >-
      A row for each row of `seqab_imported_pair_moments` and of `seqab_imported_stratum_units`. `grain` says which.
  - name: seqab_stg_links
    description: >-
      A row for each route, id and span of time, with the id that its events then count for. A busy id has one for each
      block of time that the span touches.
  - name: seqab_stg_metrics
    description: >-
      A row for each row of `seqab_metrics`, with its defaults filled in and its durations in microseconds. A metric
      whose sources have several ids has a row for each unit type.
  - name: seqab_stg_sides
    description: >-
      A row for each kind of event that a metric reads: its own, its denominator's, and those of each earlier level of
      its funnel.
  - name: seqab_stg_summaries
    description: >-
      A row for each row of `seqab_summaries` and of `seqab_imported_moments`. `route` says which it came from.

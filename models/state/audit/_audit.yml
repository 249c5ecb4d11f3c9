version: 2

models:
  - name: seqab_int_audit_warnings
    description: >-
      Inputs that differ from what the state was built from. A row for each problem.
  - name: seqab_int_audited_days
    description: >-
      A row for each piece, name and day, with its tally and its witness.
  - name: seqab_int_baselines
    description: >-
      A row for each input, name and day, with whether a new reading takes the place of the stored one.
  - name: seqab_int_differences
    description: >-
      A row for each piece and each input that it reads, with what the audit finds there.
  - name: seqab_int_fates
    description: >-
      A row for each piece, with whether it is frozen, resumed, built or refused.
  - name: seqab_int_forgotten
    description: >-
      A row for each archive and name with rows that neither the inputs nor the tallies have.
  - name: seqab_int_link_names
    description: >-
      A row for each timed table of `seqab_identities` and each route that it serves.
  - name: seqab_int_losses
    description: >-
      A row for each input, raw name and scanned day that has lost rows, with the kind of loss.
  - name: seqab_int_needs
    description: >-
      A row for each piece and name, with the days that it needs.
  - name: seqab_int_pieces
    description: >-
      A row for each experiment's exposures, and for each of its metrics, with the build that holds them.
  - name: seqab_int_readings
    description: >-
      A row for each input, name and day, with its stored tally and its scanned one.
  - name: seqab_int_scanned_events
    description: >-
      A row for each event name and day that this run scans, with its tally.
  - name: seqab_int_scanned_exposures
    description: >-
      A row for each experiment and day that this run scans, with the tally of its exposures.
  - name: seqab_int_scanned_links
    description: >-
      A row for each such table, route and day, with the count of its links.
  - name: seqab_int_state_errors
    description: >-
      Analyses that cannot be computed, because their raw rows are gone. A row for each problem.
  - name: seqab_int_stored_tallies
    description: >-
      A row for each input, name and day that an earlier run saw, with its tally.
  - name: seqab_int_tallies
    description: >-
      A row for each input, name and day, with its tally as it was last seen whole, and any loss.
  - name: seqab_int_tally_names
    description: >-
      A row for each metric and event name, with the name under which those events are tallied.

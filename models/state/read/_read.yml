version: 2

models:
  - name: seqab_int_batch
    description: >-
      One row, with the number of this run's batch and what the last run left.
  - name: seqab_int_buffers
    description: >-
      A row for each event name whose recent rows are kept in the state, with for how long.
  - name: seqab_int_builds
    description: >-
      A row for each piece of state that this run uses, with its build id and the time from which it reads the inputs.
  - name: seqab_int_candidates
    description: >-
      A row for each piece of state that is called for and has a stored build, with that build.
  - name: seqab_int_fingerprints
    description: >-
      A row for each piece of state that the configuration calls for, with a hash of the settings that it depends on.
  - name: seqab_int_frozen
    description: >-
      A row for each ended experiment whose moments come from the archive in this run.
  - name: seqab_int_layouts
    description: >-
      A row for each experiment, with the settings that only its moves and its results depend on.
  - name: seqab_int_resumed
    description: >-
      A row for each running analysis, with the times from which its rows are not stored yet.
  - name: seqab_int_settling
    description: >-
      One row, with the time before which this run stores what happened.
  - name: seqab_int_state_warnings
    description: >-
      Stored numbers that may not be those of the inputs. A row for each problem.
  - name: seqab_int_stored_earlier
    description: >-
      A row for each running experiment and unit that was exposed before its start.
  - name: seqab_int_stored_events
    description: >-
      A row for each row of `seqab_state_events` that goes on, as a staged event.
  - name: seqab_int_stored_first_exposures
    description: >-
      A row for each experiment and unit, stored or new, in the columns of seqab_int_first_exposures.
  - name: seqab_int_stored_firsts
    description: >-
      A row for each stored funnel level or distinct value of a unit with new events, as a matched event.
  - name: seqab_int_stored_moments
    description: >-
      A row for each key and look of the frozen experiments.
  - name: seqab_int_stored_moves
    description: >-
      A row for each stored move that goes on.
  - name: seqab_int_stored_row_counts
    description: >-
      A row for each input, name, settled day and status, with the number of raw rows.
  - name: seqab_int_stored_steps
    description: >-
      A row for each stored step whose moves must be made again, or undone.
  - name: seqab_int_stored_totals
    description: >-
      A row for each unit and stream with new periods, with its last stored totals.
  - name: seqab_int_stored_units
    description: >-
      A row for each stored row of a unit that has several, or new exposures, as an exposure.

version: 2

models:
  - name: seqab_int_activations
    description: >-
      A row for each unit with new events of its activation, with when it reached each level.
  - name: seqab_int_arms
    description: >-
      A row for each experiment and arm that was seen or declared, with its units and its planned share.
  - name: seqab_int_enrollment
    description: >-
      A row for each group of units, wait and look, with the units that are exposed or start to count then. The wait is
      0, or the length of a metric's window. With activation, the two kinds have a row each.
  - name: seqab_int_event_ranges
    description: >-
      A row for each analysis of events, with the earliest time from which this run reads them.
  - name: seqab_int_excluded_units
    description: >-
      A row for each excluded unit, and each experiment or unit type that it is left out of.
  - name: seqab_int_first_exposures
    description: >-
      A row for each experiment and unit, with its first exposure, and whether it was seen in two arms or before the start.
  - name: seqab_int_phase_arms
    description: >-
      A row for each phase and arm of the experiments that have strata, with its planned share.
  - name: seqab_int_ranges
    description: >-
      A row for each analysis of events, with its experiment's times and those whose rows this run reads.
  - name: seqab_int_slices
    description: >-
      A row for each group of units and segment, and an overall one, with the key of the slice that the group is
      summed in.
  - name: seqab_int_strata
    description: >-
      A row for each stratum of the experiments that have strata.
  - name: seqab_int_supplied_moments
    description: >-
      A row for each key and look whose moments come ready made.
  - name: seqab_int_unit_attributes
    description: >-
      A row for each new unit that has attributes, with their values at its first exposure.
  - name: seqab_int_units
    description: >-
      A row for each experiment and unit: its first arm, stratum and segment values, its first exposure, when its clock
      starts, and why it is left out, if it is.

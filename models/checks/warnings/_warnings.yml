version: 2

models:
  - name: seqab_int_activation_warnings
    description: >-
      Experiments whose activation leaves them nothing to decide on. A row for each problem.
  - name: seqab_int_attribute_warnings
    description: >-
      Attributes that do not give a unit one value. A row for each problem.
  - name: seqab_int_bandit_warnings
    description: >-
      Bandits that will not be steered as their owner may expect. A row for each problem.
  - name: seqab_int_config_warnings
    description: >-
      Configuration that is allowed, but is probably not what was meant. A row for each problem.
  - name: seqab_int_dropped_row_warnings
    description: >-
      Input rows that are left out, or not taken at face value. A row for each problem.
  - name: seqab_int_event_warnings
    description: >-
      Events that are perhaps not read as they were meant. A row for each problem.
  - name: seqab_int_exclusion_warnings
    description: >-
      Rows of `seqab_exclusions` that apply to no experiment. A row for each problem.
  - name: seqab_int_filter_warnings
    description: >-
      Filters and funnels that probably pick other rows than were meant. A row for each problem.
  - name: seqab_int_gap_warnings
    description: >-
      Events that are perhaps not all there. A row for each problem.
  - name: seqab_int_gaps
    description: >-
      A row for each analysis, event name that it or its activation reads, and end of its days at which those events are
      missing.
  - name: seqab_int_late_start_warnings
    description: >-
      Experiments whose `started_at` leaves out many of their units. A row for each problem.
  - name: seqab_int_link_warnings
    description: >-
      Events that find no unit through `seqab_identities`, and links that lead to none. A row for each problem.
  - name: seqab_int_metric_warnings
    description: >-
      Metrics whose results rest on little or no data, or on one unit. A row for each problem.
  - name: seqab_int_plan_warnings
    description: >-
      Plans that are not used, or that the traffic does not keep to. A row for each problem.
  - name: seqab_int_summary_warnings
    description: >-
      Summaries that are left out, or are probably not what was meant. A row for each problem.
  - name: seqab_int_traffic_warnings
    description: >-
      Traffic that is missing, or not split as planned. A row for each problem.

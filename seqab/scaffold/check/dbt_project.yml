name: seqab_check
version: "1.0.0"
config-version: 2

flags:
  require_ref_searches_node_package_before_root: true

vars:
  seqab_as_of: "2026-03-11 07:30:00"
  seqab_segments: [country, plan]
  seqab_experiments: check_experiments
  seqab_metrics: check_metrics
  seqab_experiment_metrics: check_experiment_metrics
  seqab_arms: check_arms
  seqab_exclusions: check_exclusions
  seqab_exposures: check_exposures
  seqab_events: check_events
  seqab_summaries: check_summaries
  seqab_sources:
    orders: {from: check_orders, unit_id: customer_id, event_at: ordered_at}
    visits: {from: check_orders, unit_id: customer_id, event_at: visited_at}
    bills: {from: check_orders, unit_id: {account: account_id}, event_at: billed_on}
  seqab_identities:
    seats: {from: check_people, ids: {user: unit_id, account: account_id}, linked_at: joined_at}
  seqab_attributes:
    people: {from: check_people, columns: [plan]}

models:
  seqab_check:
    +materialized: table

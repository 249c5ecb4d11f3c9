name: seqab_demo
version: "1.0.0"
config-version: 2
profile: seqab_demo

flags:
  # Lets the package's models ref yours without a warning.
  require_ref_searches_node_package_before_root: true
  send_anonymous_usage_stats: false

vars:
  seqab_experiments: "{{ ref('experiments') }}"
  seqab_metrics: "{{ ref('metrics') }}"
  seqab_experiment_metrics: "{{ ref('experiment_metrics') }}"
  seqab_arms: "{{ ref('arms') }}"
  seqab_segments: [device]
  seqab_exposures: "{{ ref('exposures') }}"
  seqab_sources:
    orders: {from: "ref('orders')", unit_id: {user: customer_id}, event_at: ordered_at}
    visits: {from: "ref('visits')", unit_id: {user: user_id, device: anonymous_id}, event_at: started_at}
  # Orders have no device, so an experiment on devices finds theirs through logins.
  seqab_identities:
    logins: {from: "ref('logins')", ids: {device: anonymous_id, user: user_id}, linked_at: logged_in_at}
  # The shop's data ends here. A real project leaves this out.
  seqab_as_of: "2026-03-30 00:00:00"

models:
  seqab_demo:
    +materialized: table

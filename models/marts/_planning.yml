version: 2

models:
  - name: seqab_plans
    description: The units and days needed for 80% power, a row for each experiment and metric with an mde. Units are totals over all arms.
    data_tests:
      - seqab.unique_key: {name: seqab_plans_key, arguments: {columns: [experiment_id, metric_id]}}
    columns:
      - &experiment_id {name: experiment_id, data_type: string, description: The experiment.}
      - &metric_id {name: metric_id, data_type: string, description: The metric.}
      - {name: method, data_type: string, description: The method that the plan is for.}
      - {name: mde, data_type: double precision, description: "The relative change to detect, in the good direction."}
      - {name: control_mean, data_type: double precision, description: "The baseline: the control's latest mean."}
      - {name: control_variance, data_type: double precision, description: "The control's latest variance, after CUPED."}
      - {name: units, data_type: bigint, description: Units that count so far.}
      - {name: fixed_horizon_units, data_type: bigint, description: The size for one z-test with no peeking.}
      - {name: sequential_units, data_type: bigint, description: "The size by which the method has 80% power, counting earlier stops."}
      - {name: conservative_units, data_type: bigint, description: "Maharaj et al., eq. 13."}
      - {name: corrected_units, data_type: bigint, description: "`sequential_units` under the correction, if no other arm or metric moves."}
      - {name: scaled_units, data_type: bigint, description: "`sequential_units` if the lift multiplies every value, and so the spread too. NULL for rates."}
      - {name: units_per_day, data_type: double precision, description: New units a day over the last seven days of complete looks.}
      - {name: days_remaining, data_type: double precision, description: "Days until `sequential_units` count, with the wait for the metric's window."}
      - &reason {name: reason, data_type: string, description: "Why a figure is missing, or needs care."}
      - {name: recommended_days, data_type: bigint, description: "The planned_days that gives 80% power with recent traffic, rounded up to whole weeks. For `asympcs` only."}

  - name: seqab_allocations
    description: Thompson sampling weights for the next period, a row for each arm of an adaptive experiment.
    data_tests:
      - seqab.unique_key: {name: seqab_allocations_key, arguments: {columns: [experiment_id, arm]}}
    columns:
      - *experiment_id
      - {name: metric_id, data_type: string, description: "The metric that steers the split: the first primary one by name."}
      - {name: arm, data_type: string, description: The arm.}
      - {name: units, data_type: bigint, description: Units of this arm that count so far.}
      - {name: mean, data_type: double precision, description: This arm's observed mean.}
      - {name: probability_best, data_type: double precision, description: The posterior probability that this arm is the best.}
      - {name: next_weight, data_type: double precision, description: This arm's share of the next period's new units. An experiment's sum to 1.}
      - {name: expected_loss, data_type: double precision, description: "How far this arm's mean is expected to fall short of the best, in the metric's units."}
      - {name: value_remaining, data_type: double precision, description: The 95th percentile of the best arm's relative gain over the champion. The same for every arm.}
      - {name: estimated_regret, data_type: double precision, description: What this arm's units have lost against the best observed mean. Sum it for the experiment's.}
      - *reason

  - name: seqab_priors
    description: The spread of true effects in ended experiments, and the tuning it suggests for new ones. A row for each metric.
    data_tests:
      - seqab.unique_key: {name: seqab_priors_key, arguments: {columns: [metric_id]}}
    columns:
      - *metric_id
      - {name: experiments, data_type: bigint, description: Ended experiments in the fit.}
      - {name: comparisons, data_type: bigint, description: Their treatment arms.}
      - {name: effect_variance, data_type: double precision, description: The variance of true absolute effects around 0.}
      - {name: estimate_variance, data_type: double precision, description: The median squared standard error of a final estimate.}
      - {name: shrinkage, data_type: double precision, description: "The James-Stein factor: the share of a typical estimate to believe."}
      - {name: tau_squared, data_type: double precision, description: The mixing variance recommended for `msprt`.}
      - {name: rho_squared, data_type: double precision, description: The same tuning for `asympcs` on an even split.}
      - *reason

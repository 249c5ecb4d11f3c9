"""seqab_history and seqab_arm_history from literal moments, a row at a time."""

from collections import defaultdict
from datetime import datetime, timedelta
from fractions import Fraction
from math import log, sqrt

from tests.statistics import literal
from tests.support import literal_moments
from tests.support.compare import LOOK_KEY
from tests.support.project import KEY

DEFAULTS = {
    "alpha": 0.05,
    "method": "asympcs",
    "correction": "bh",
    "min_units": 100,
    "variance_guard": True,
    "tau_squared": None,
}
MOMENTS = ("units", "mean", "variance", "covariate_mean", "covariate_variance", "covariance")
INFERRED = ("effect_lower", "effect_upper", "lift_lower", "lift_upper", "p_value", "q_value")


def settings(experiment, moments):
    arms = {row["arm"] for row in moments if row["experiment_id"] == experiment["experiment_id"]}
    found = DEFAULTS | {"rho_squared": 10**-2.8}
    if "planned_units" in experiment:
        alpha, units = (found | experiment)["alpha"], experiment["planned_units"] * 2 / len(arms)
        found["rho_squared"] = (-2 * log(alpha) + log(1 - 2 * log(alpha))) / units
    return found | experiment


def is_thin(row, count="denominator_units", needed=10):
    return row.get(count) is not None and row[count] < needed


def arm_history(experiments, moments):
    tuning = {row["experiment_id"]: settings(row, moments) for row in experiments}
    for row in moments:
        rule, lower, upper = tuning[row["experiment_id"]], None, None
        if row["variance"] and row["units"] >= rule["min_units"] and not is_thin(row):
            z = literal.z(row["units"], rule["rho_squared"], rule["alpha"])
            half = z * sqrt(row["variance"] / row["units"])
            lower, upper = row["mean"] - half, row["mean"] + half
        known = {name: row[name] for name in (*LOOK_KEY, "units", "mean")}
        yield known | {"mean_lower": lower, "mean_upper": upper}


def traits(metric):
    """What a metric's configuration says of its units' values."""
    is_ratio = literal_moments.is_ratio(metric)
    is_counted = (
        metric.get("aggregation") not in ("sum", "max", "per_event") or "at_least" in metric
    )
    is_either = metric.get("aggregation", "conversion") == "conversion" or "at_least" in metric
    has_floor = metric.get("floor", -1) == 0 if is_ratio else metric.get("floor", -1) >= 0
    return {
        "is_binary": is_either and not is_ratio,
        "is_non_negative": (is_counted or has_floor)
        and metric.get("denominator_aggregation") not in ("sum", "max"),
        "quantile": metric.get("quantile"),
    } | ({"variance_guard": False} if "quantile" in metric else {})


def has_enough_for(quantile, row):
    """Only a quantile over events has its `nonzero_units` recomputed."""
    share = Fraction(repr(quantile or 0))
    return not quantile or row.get("nonzero_units", row["units"]) * min(share, 1 - share) >= 10


def weighted(row, other_arm, pairs):
    """An arm's row as inference reads it."""
    pair = pairs.get((*(row[name] for name in LOOK_KEY), other_arm))
    return (
        row
        | {"plain_units": row["units"]}
        | (pair | {"units": pair["effective_units"]} if pair else {})
    )


def comparisons(experiments, metrics, moments, pairs=()):
    pairs = {tuple(row[name] for name in (*LOOK_KEY, "other_arm")): row for row in pairs}
    known = {metric["metric_id"]: traits(metric) for metric in metrics}
    tuning = {row["experiment_id"]: settings(row, moments) for row in experiments}
    by_key = {tuple(row[name] for name in LOOK_KEY): row for row in moments}
    for row in sorted(moments, key=lambda row: row["look_at"]):
        rule = tuning[row["experiment_id"]]
        if row["arm"] != rule["control_arm"]:
            control = by_key[tuple((row | {"arm": rule["control_arm"]})[n] for n in LOOK_KEY)]
            row, control = (
                weighted(row, control["arm"], pairs),
                weighted(control, row["arm"], pairs),
            )
            pair = rule | row | {f"control_{name}": control[name] for name in MOMENTS}
            pair["plain_control_units"] = control["plain_units"]
            pair |= known[row["metric_id"]]
            pair["has_enough"] = all(has_enough_for(pair["quantile"], x) for x in (row, control))
            needed = 20 if "planned_days" in rule and rule["alpha"] < 0.02 else 10
            pair["has_enough"] &= not any(is_thin(x, needed=needed) for x in (row, control))
            if any(
                x["covariate_mean"] is None or is_thin(x, "covariate_denominator_units")
                for x in (row, control)
            ):
                pair |= {side + name: None for side in ("", "control_") for name in MOMENTS[3:]}
            yield pair


def days_on_the_clock(row, metric, as_of):
    """Exactly, since a look a week or a plan later must be just that."""
    delay, window = (timedelta(hours=metric.get(n, 0)) for n in ("delay_hours", "window_hours"))
    times = [row["look_at"], as_of]
    if "ended_at" in row:
        wait = delay + window + row.get("activation_wait", timedelta())
        times.append(row["ended_at"] + (wait if window else timedelta()))
    times.append(row.get("cutoff_at", datetime.max))
    elapsed = min(times) - row["started_at"] - delay - window
    return Fraction(elapsed // timedelta(microseconds=1), 86_400_000_000)


def with_plan_shares(rows, metrics, as_of, links):
    metrics = {metric["metric_id"]: metric for metric in metrics}
    series = defaultdict(list)
    for row in rows:
        own = [x for x in links if all(x[name] == row[name] for name in KEY[:2])]
        series[tuple(row[name] for name in KEY)].append(row | (own[0] if own else {}))
    for looks in series.values():
        shares = [None] * len(looks)
        if "planned_days" in looks[0]:
            metric = metrics[looks[0]["metric_id"]]
            clock = [
                (
                    days_on_the_clock(row, metric, as_of),
                    row.get("pair_weight", row["units"] + row["control_units"]),
                )
                for row in looks
            ]
            shares = literal.plan_shares(looks[0]["planned_days"], clock)
        yield from (row | {"plan_share": t} for row, t in zip(looks, shares, strict=True))


def is_ready(row):
    variances = (row["variance"], row["control_variance"])
    has_units = min(row["units"], row["control_units"]) >= row["min_units"] and row["has_enough"]
    is_all_against_none = (
        row["is_binary"] and row["variance_guard"] and row["mean"] != row["control_mean"]
    )
    return has_units and None not in variances and (any(variances) or is_all_against_none)


def shown(row):
    names = (*LOOK_KEY, "control_arm", "method", "is_partial", "mean", "plan_share")
    counts = {"units": row["plain_units"], "control_units": row["plain_control_units"]}
    return {name: row[name] for name in names} | counts


def history(experiments, metrics, moments, as_of=datetime.max, links=(), pairs=()):
    """For experiments whose metrics are all primary, with higher better."""
    series, families = defaultdict(list), defaultdict(list)
    rows = comparisons(experiments, metrics, moments, pairs)
    for row in with_plan_shares(rows, metrics, as_of, links):
        if is_ready(row):
            series[tuple(row[name] for name in KEY)].append(row)
        else:
            yield shown(row) | dict.fromkeys(INFERRED) | {"verdict": "too_early"}
    for rows in series.values():
        for row, result, looks_at in literal.series(rows):
            family = (row["experiment_id"], row["look_at"], row["segment"] == "all")
            families[family].append((row, result, looks_at))

    for members in families.values():
        alpha, correction = members[0][0]["alpha"], members[0][0]["correction"]
        q_values = literal.q_values([result["p_value"] for _, result, _ in members], correction)
        levels = literal.levels(q_values, alpha, correction)
        for (row, result, looks_at), q, level in zip(members, q_values, levels, strict=True):
            direction = "better" if result["effect"] > 0 else "worse"
            adjusted = looks_at(level)
            yield (
                shown(row)
                | result
                | {
                    "q_value": q,
                    "confidence": 1 - result["p_value"],
                    "effect_lower_adjusted": max(
                        (x["effect_lower"] for x in adjusted), default=None
                    ),
                    "effect_upper_adjusted": min(
                        (x["effect_upper"] for x in adjusted), default=None
                    ),
                    "verdict": direction if q <= alpha else "inconclusive",
                }
            )

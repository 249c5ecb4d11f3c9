"""Slow, scalar restatements of the methods, written from their definitions."""

from math import copysign, exp, inf, log, sqrt

import numpy as np
import pytest
from scipy.stats import false_discovery_control, norm


def z(n, rho_squared, alpha):
    k = n * rho_squared
    return sqrt(2 * (k + 1) / k * log(sqrt(k + 1) / alpha))


def is_binary(row):
    def fits(prefix):
        n, mean, variance = (row[prefix + name] for name in ("units", "mean", "variance"))
        return variance == pytest.approx(mean * (1 - mean) * n / (n - 1), rel=0.004, abs=0)

    return row["is_binary"] if "is_binary" in row else fits("") and fits("control_")


def moments(row, guard, may_pool=True):
    """The effect, its variance, the control mean's variance and their covariance, by matrices."""
    n0, n1 = row["control_units"], row["units"]
    (m0, s0), (m1, s1) = _arm(row, "control_"), _arm(row, "")
    pooled = ((n0 - 1) * s0 + (n1 - 1) * s1) / (n0 + n1 - 2)
    w = np.array([1, -pooled[0, 1] / pooled[1, 1] if pooled[1, 1] else 0])
    if w @ pooled @ w <= 1e-12 * pooled[0, 0]:
        w[1] = 0
    is_wider = w @ pooled @ w * (1 / n0 + 1 / n1) > w @ (s0 / n0 + s1 / n1) @ w * (1 + 1e-12)
    if guard and may_pool and is_wider:
        s0 = s1 = pooled
    if guard and is_binary(row):
        s0, s1 = s0 + np.diag([_pad(n0, m0[0]), 0]), s1 + np.diag([_pad(n1, m1[0]), 0])
    centre = np.array([0, (n0 * m0[1] + n1 * m1[1]) / (n0 + n1)])
    return {
        "d": w @ (m1 - m0),
        "V": w @ (s0 / n0 + s1 / n1) @ w,
        "a": s0[0, 0] / n0,
        "cov": -(w @ s0)[0] / n0,
        "means": (w @ (m0 - centre), w @ (m1 - centre)),
        "variances": (w @ s0 @ w, w @ s1 @ w),
    }


def _arm(row, prefix):
    names = ("mean", "covariate_mean", "variance", "covariance", "covariate_variance")
    m, x, v, c, vx = (row.get(prefix + name) or 0 for name in names)
    return np.array([m, x]), np.array([[v, c], [c, vx]])


def _pad(units, rate):
    successes = units * rate
    return 2 / units * max(0, 1 - min(successes, units - successes) / 30)


def fieller(row, boundary, guard=False):
    """The union of the roots with and without pooling."""
    c, q, roots = row["control_mean"], boundary**2, []
    is_padded = guard and is_binary(row)
    for s in (moments(row, guard), moments(row, guard, may_pool=False)):
        if c * c <= q * s["a"] or not (row["mean"] or row["variance"] or is_padded):
            return None, None
        d = s["d"]
        found = np.roots([c * c - q * s["a"], 2 * (q * s["cov"] - d * c), d * d - q * s["V"]])
        roots += list(copysign(1, c) * found.real)
    least = -1.0 if is_binary(row) or row.get("is_non_negative") else -inf
    return max(min(roots), least), max(*roots, least)


def plan_shares(planned_days, looks):
    """From each look's days and units, in time order."""
    for x, n in looks:
        earlier_x, earlier_n = ([(0, 0)] + [look for look in looks if x - look[0] >= 7])[-1]
        in_plan = [units for days, units in looks if days <= planned_days]
        if x <= 0 or n <= 0:
            yield 0.0
        elif x <= planned_days:
            rate = max(0, (n - earlier_n) / (x - earlier_x))
            yield float(min(x / planned_days, n / (n + rate * (planned_days - x))))
        else:
            yield float(max(x / planned_days, n / in_plan[-1] if in_plan and in_plan[-1] else 0))


def planned(n, rho_squared, alpha, t, z_score, statistic):
    """The boundary and the p-value at the share t of a plan."""
    boundary, p = z(n, rho_squared, alpha / 12), min(1, 12 * exp(-statistic))
    if t <= 0:
        return boundary, p
    g = max(1, 1.5 * t - 0.5) / sqrt(t)
    u, c = abs(z_score) / g, (sqrt(0.4356 + 1.72 * (0.865 - log(alpha))) - 0.66) / 0.86
    return min(c * g, boundary), min(p, exp(0.865 - 0.66 * u - 0.43 * u * u))


def asympcs(row, alpha):
    n, s = row["control_units"] + row["units"], moments(row, row["variance_guard"])
    d, k, boundary = s["d"], n * row["rho_squared"], z(n, row["rho_squared"], alpha)
    statistic = d * d / s["V"] * k / (2 * (k + 1)) - log(k + 1) / 2
    p = min(1, exp(-statistic))
    if (t := row.get("plan_share")) is not None:
        boundary, p = planned(n, row["rho_squared"], alpha, t, d / sqrt(s["V"]), statistic)
    lift = fieller(row, boundary, row["variance_guard"])
    return _look(d, boundary * sqrt(s["V"]), statistic, p, lift)


def asympcs_ipw(row, alpha):
    n0, n1, rho, c = row["control_units"], row["units"], row["rho_squared"], row["control_mean"]
    s, n = moments(row, False), n0 + n1
    (m0, m1), (v0, v1), d = s["means"], s["variances"], s["d"]
    variance = n / (n - 1) * (n / n0 * (v0 + m0**2) + n / n1 * (v1 + m1**2) - d**2)
    gamma = sqrt(variance / n) * z(n, rho, alpha)
    statistic = d / (gamma / norm.ppf(1 - alpha / 2))
    h0 = z(n0, rho, alpha) * sqrt(row["control_variance"] / n0)
    h1 = z(n1, rho, alpha) * sqrt(row["variance"] / n1)
    lift = (None, None)
    if c - h0 > 0 and c + d - h1 > 0:
        lift = ((c + d - h1) / (c + h0) - 1, (c + d + h1) / (c - h0) - 1)
    return _look(d, gamma, statistic, 2 * norm.sf(abs(statistic)), lift)


def msprt(row, alpha):
    s = moments(row, False)
    d, v = s["d"], s["V"]
    tau = row["tau_squared"] or 4 * row["rho_squared"] * s["variances"][0]
    statistic = log(sqrt(v / (v + tau))) + tau * d * d / (2 * v * (v + tau))
    half = sqrt(2 * v * (v + tau) / tau * log(sqrt((v + tau) / v) / alpha))
    return _look(d, half, statistic, min(1, exp(-statistic)), fieller(row, half / sqrt(v)))


def _look(d, half, statistic, p, lift):
    return {
        "effect": d,
        "effect_lower": d - half,
        "effect_upper": d + half,
        "statistic": statistic,
        "p_value": p,
        "lift_lower": lift[0],
        "lift_upper": lift[1],
    }


def _relative(effect, row):
    return effect / abs(row["control_mean"]) if row["control_mean"] else None


def series(rows):
    """The results of one key's ready rows, in time order."""
    method = {"asympcs": asympcs, "asympcs_ipw": asympcs_ipw, "msprt": msprt}[rows[0]["method"]]
    smallest, kept, lifts = 1, [], []
    for row in rows:
        look = method(row, row["alpha"])
        smallest = min(smallest, look["p_value"])
        result = look | {"p_value_min": smallest, "lift": _relative(look["effect"], row)}
        deciding = [row]
        if method is msprt:
            lower = max((x["effect_lower"] for _, x in kept), default=-inf)
            upper = min((x["effect_upper"] for _, x in kept), default=inf)
            kept = [*kept, (row, look)] if lower <= look["effect"] <= upper else []
            deciding = []
            result |= {"p_value": 1, "effect_lower": None, "effect_upper": None}
            picks = {"effect_lower": max, "effect_upper": min, "p_value": min} if kept else {}
            for name, pick in picks.items():
                source, best = pick(reversed(kept), key=lambda pair, name=name: pair[1][name])
                deciding.append(source)
                result[name] = best[name]
            if not all(low <= result["lift"] <= high for low, high in lifts):
                lifts = []
            if look["lift_lower"] is not None:
                lifts.append((look["lift_lower"], look["lift_upper"]))
            lifts = lifts if kept else []
            result["lift_lower"] = max((low for low, _ in lifts), default=None)
            result["lift_upper"] = min((high for _, high in lifts), default=None)
        yield row, result, lambda level, rows=deciding: [method(r, level) for r in rows]


def q_values(p, correction):
    m = len(p)
    if correction in ("bh", "by"):
        return list(false_discovery_control(np.array(p, dtype=float), method=correction))
    if correction == "holm":
        ranked = sorted(p)
        return [min(1, max((m - i) * y for i, y in enumerate(ranked) if y <= x)) for x in p]
    return [min(1, x * (m if correction == "bonferroni" else 1)) for x in p]


def levels(q, alpha, correction):
    m, rejected = len(q), sum(x <= alpha for x in q)
    if correction not in ("bh", "by"):
        return [alpha if correction == "none" else alpha / m] * m
    factor = sum(1 / r for r in range(1, m + 1)) if correction == "by" else 1
    return [(rejected if x <= alpha else min(rejected + 1, m)) * alpha / m / factor for x in q]

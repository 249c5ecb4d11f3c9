"""Slow, scalar restatements of the methods, written from their definitions."""

from math import copysign, exp, inf, log, sqrt

import numpy as np
from scipy.stats import false_discovery_control, norm


def z(n, rho_squared, alpha):
    k = n * rho_squared
    return sqrt(2 * (k + 1) / k * log(sqrt(k + 1) / alpha))


def moments(row, guard):
    """The effect, its variance, the control mean's variance and their covariance, by matrices."""
    n0, n1 = row["control_units"], row["units"]
    (m0, s0), (m1, s1) = _arm(row, "control_"), _arm(row, "")
    pooled = ((n0 - 1) * s0 + (n1 - 1) * s1) / (n0 + n1 - 2)
    w = np.array([1, -pooled[0, 1] / pooled[1, 1] if pooled[1, 1] else 0])
    if guard and w @ pooled @ w * (1 / n0 + 1 / n1) > w @ (s0 / n0 + s1 / n1) @ w * (1 + 1e-12):
        s0 = s1 = pooled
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


def asympcs(row, alpha):
    n, c = row["control_units"] + row["units"], row["control_mean"]
    s = moments(row, row["variance_guard"])
    d, k, q = s["d"], n * row["rho_squared"], z(n, row["rho_squared"], alpha) ** 2
    lift = (None, None)
    if c * c > q * s["a"]:
        roots = np.roots([c * c - q * s["a"], 2 * (q * s["cov"] - d * c), d * d - q * s["V"]])
        lift = sorted(copysign(1, c) * roots)
    statistic = d * d / s["V"] * k / (2 * (k + 1)) - log(k + 1) / 2
    return _look(d, sqrt(q * s["V"]), statistic, min(1, exp(-statistic)), lift)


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
    return _look(d, half, statistic, min(1, exp(-statistic)), (None, None))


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
    smallest, kept = 1, []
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
            for side in ("lower", "upper") if kept else ():
                result[f"lift_{side}"] = _relative(result[f"effect_{side}"], row)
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

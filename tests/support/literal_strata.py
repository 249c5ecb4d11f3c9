"""Two arms compared within strata, from their units' values."""

import math
import statistics
from collections import defaultdict

from tests.support import literal_quantiles


def shared_strata(own, other, is_open):
    """`own` and `other` are (stratum, value) pairs. Gives (weight, own values) for each stratum."""
    arms = [defaultdict(list), defaultdict(list)]
    for arm, units in zip(arms, (own, other), strict=True):
        for stratum, value in units:
            arm[stratum].append(value)
    return [
        (len(values) * len(arms[1][stratum]) / (len(values) + len(arms[1][stratum])), values)
        for stratum, values in arms[0].items()
        if stratum in arms[1] and is_open(stratum)
    ]


def effective_units(strata):
    units = sum(h for h, _ in strata) ** 2 / sum(h * h / len(values) for h, values in strata)
    return float(round(units)) if math.isclose(units, round(units), rel_tol=1e-12) else units


def mean(strata, of):
    total = math.fsum(h * statistics.fmean(map(of, values)) for h, values in strata)
    return total / sum(h for h, _ in strata)


def covariance(strata, first, second):
    if sum(len(values) for _, values in strata) < 2:
        return None
    # Residuals that are equal but for rounding have no variance.
    for of in (first, second):
        residuals = [of(value) for _, values in strata for value in values]
        if max(residuals) - min(residuals) < 1e-11:
            return 0.0
    centres, terms = (mean(strata, first), mean(strata, second)), []
    for h, values in strata:
        xs, ys = list(map(first, values)), list(map(second, values))
        lone = (xs[0] - centres[0]) * (ys[0] - centres[1])
        terms.append((h * h / len(xs), statistics.covariance(xs, ys) if len(xs) > 1 else lone))
    found = math.fsum(c * v for c, v in terms) / sum(c for c, _ in terms)
    return 0.0 if abs(found) < 1e-20 else found


def linearised(strata, when):
    """The ratio of the combined means, and what gives a unit's residual."""
    numerator, denominator = (mean(strata, lambda v, i=i: v[when][i]) for i in (0, 1))
    if denominator == 0:
        return None, None
    ratio = numerator / denominator
    return ratio, lambda value: (value[when][0] - ratio * value[when][1]) / denominator


def of_means(strata, has_cuped):
    """Each value is ((x, y) after exposure, (x, y) before it)."""
    ratio, after = linearised(strata, 0)
    pre_ratio, before = linearised(strata, 1) if has_cuped else (None, None)
    return {
        "mean": ratio,
        "variance": after and covariance(strata, after, after),
        "covariate_mean": pre_ratio,
        "covariate_variance": before and covariance(strata, before, before),
        "covariance": after and before and covariance(strata, after, before),
    }


def of_quantile(strata, share, is_per_event):
    """Each value is a list: of the unit's events' values, or of its own alone."""
    units = [(h / len(values), value) for h, values in strata for value in values]
    ordered = sorted((x, weight) for weight, value in units for x in value)
    if not ordered:
        return {"mean": None, "variance": None}
    total = math.fsum(weight for _, weight in ordered)

    def bucket_at(level):
        so_far = 0
        for x, weight in ordered:
            so_far += weight
            if so_far >= min(level, 1) * total - 1e-6:
                return literal_quantiles.edges(x)

    variances = [share * (1 - share) * sum(weight**2 for _, weight in ordered) / total**2]
    bucket = bucket_at(share)
    for is_under in (bucket.__ge__, bucket.__gt__) if is_per_event else ():
        under = [sum(is_under(literal_quantiles.edges(x)) for x in value) for _, value in units]
        rate = sum(w * k for (w, _), k in zip(units, under, strict=True)) / total
        residuals = [w * (k - rate * len(v)) for (w, v), k in zip(units, under, strict=True)]
        variances.append(sum(residual**2 for residual in residuals) / total**2)
    found = literal_quantiles.from_buckets(
        bucket_at, effective_units(strata), share, math.sqrt(max(variances))
    )
    return {name: found[name] for name in ("mean", "variance")}

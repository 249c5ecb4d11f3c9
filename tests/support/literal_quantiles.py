"""Bucketed quantiles from sorted values, with no running sums."""

import math

RATIO = 1.005
NO_COVARIATE = dict.fromkeys(("covariate_mean", "covariate_variance", "covariance"))


def edges(value):
    """The lower and upper edge of the value's bucket."""
    if abs(value) < 1e-9:
        return 0.0, 0.0
    j = math.ceil(round(math.log(abs(value), RATIO), 9))
    inner, outer = RATIO ** (j - 1), RATIO**j
    return (inner, outer) if value > 0 else (-outer, -inner)


def bucket_at(ordered, share):
    """The first bucket whose cumulative share reaches `share`."""
    place = math.ceil(round(share * len(ordered), 6))
    return edges(ordered[min(max(place, 1), len(ordered)) - 1])


def percentile_cap(values, share):
    nonzero = sorted(value for value in values if edges(value) != (0, 0))
    return bucket_at(nonzero, share)[1] if nonzero else None


def from_buckets(bucket, units, share, spread):
    """`bucket` gives the edges of the bucket at a share."""
    lower, upper = bucket(share)
    estimate = (lower + upper) / 2
    low, high = bucket(share - 2 * spread)[0], bucket(share + 2 * spread)[1]
    error = max(high - estimate, estimate - low, upper - lower) / 2
    if bucket(share - 2 * spread) == bucket(share + 2 * spread):
        low, high = (bucket(share + 4 * spread * x)[x > 0] for x in (-1, 1))
        error = max(error, (high - estimate) / 4, (estimate - low) / 4)
    return {"units": units, "mean": estimate, "variance": units * error**2} | NO_COVARIATE


def moments(ordered, units, share, spread):
    return from_buckets(lambda level: bucket_at(ordered, level), units, share, spread)


def over_units(values, share):
    if not values:
        return {"units": 0, "mean": None, "variance": None} | NO_COVARIATE
    spread = math.sqrt(share * (1 - share) / len(values))
    return moments(sorted(values), len(values), share, spread)


def over_events(units, share):
    """`units` has a list of values for each unit. The variance is the delta method's, by unit."""
    ordered = sorted(value for values in units for value in values)
    known = {"nonzero_units": sum(map(bool, units))}
    if not ordered:
        return {"units": len(units), "mean": None, "variance": None} | NO_COVARIATE | known
    bucket, variances = bucket_at(ordered, share), [share * (1 - share) / len(ordered)]
    for is_under in (bucket.__ge__, bucket.__gt__):
        under = [sum(is_under(edges(value)) for value in values) for values in units]
        rate = sum(under) / len(ordered)
        residuals = [k - rate * len(values) for k, values in zip(under, units, strict=True)]
        variances.append(sum(residual**2 for residual in residuals) / len(ordered) ** 2)
    return moments(ordered, len(units), share, math.sqrt(max(variances))) | known

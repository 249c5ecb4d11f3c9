"""Seeded miss rates of quantiles, and false positives under a percentile cap.

The package computes both in SQL. The fast copies here are checked against the literal
recomputation, which test_wide_metrics.py holds the models to.
"""

import numpy as np
import pytest
from scipy.stats import lognorm, poisson

from seqab_udfs.comparison import Arm, Comparison, Settings
from seqab_udfs.methods import METHODS
from tests.support import literal_quantiles

pytestmark = pytest.mark.slow

RUNS, LOOKS, RATIO = 2000, 30, 1.005
# Bucket 0 holds 0, and the others run from 0.001 to over 100,000.
UPPER = np.concatenate([[0], RATIO ** np.arange(-1400, 2400)])
LOWER = np.concatenate([[0], UPPER[1:] / RATIO])


def bucket_of(values):
    return np.searchsorted(UPPER, np.asarray(values) * (1 - 1e-12))


def quantile_arm(counts, units, share, spread):
    """From each look's cumulative count in each bucket."""
    so_far = counts.cumsum(axis=-1)
    total = so_far[..., -1]

    def bucket_at(level):
        needed = np.clip(np.ceil(level * total - 1e-6), 1, total)
        return np.array([row.searchsorted(each) for row, each in zip(so_far, needed, strict=True)])

    middle = bucket_at(share)
    estimate, spread = (LOWER[middle] + UPPER[middle]) / 2, spread(so_far, middle)
    above = UPPER[bucket_at(share + 2 * spread)] - estimate
    below = estimate - LOWER[bucket_at(share - 2 * spread)]
    error = np.max([above, below, UPPER[middle] - LOWER[middle]], axis=0) / 2
    far_above = UPPER[bucket_at(share + 4 * spread)] - estimate
    far_below = estimate - LOWER[bucket_at(share - 4 * spread)]
    is_tied = bucket_at(share - 2 * spread) == bucket_at(share + 2 * spread)
    error = np.max([error, is_tied * far_above / 4, is_tied * far_below / 4], axis=0)
    return Arm(units, estimate, units * error**2)


def over_units(counts, share):
    units = counts.sum(axis=-1).astype(float)
    return quantile_arm(counts, units, share, lambda *_: np.sqrt(share * (1 - share) / units))


def over_events(buckets, owners, units, share):
    """The events are in their owners' order, and the first `units` count at each look."""
    counts = np.zeros((len(units), len(UPPER)), int)
    np.add.at(counts, (np.searchsorted(units, owners, "right"), buckets), 1)
    sizes = np.bincount(owners, minlength=units[-1])

    def spread(so_far, middle):
        variances = []
        for look, n in enumerate(units):
            events = so_far[look, -1]
            found = [share * (1 - share) / events]
            for edge in (middle[look], middle[look] - 1):
                under = np.bincount(owners[:events], buckets[:events] <= edge, n)
                found.append(((under - under.sum() / events * sizes[:n]) ** 2).sum() / events**2)
            variances.append(max(found))
        return np.sqrt(variances)

    return quantile_arm(counts.cumsum(axis=0), units.astype(float), share, spread)


def page_loads(rng, units):
    """Each unit has its own speed, and a skewed number of events."""
    owners = np.repeat(np.arange(units), rng.geometric(0.15, units))
    return rng.lognormal(5, 0.8, units)[owners] * rng.lognormal(0, 0.4, len(owners)), owners


def test_these_rules_are_the_literal_ones():
    values, owners = page_loads(np.random.default_rng(0), 300)
    by_unit = [values[owners == unit].tolist() for unit in range(300)]
    counts = np.bincount(bucket_of(values), minlength=len(UPPER))[None]
    for arm, expected in [
        (over_units(counts, 0.9), literal_quantiles.over_units(values.tolist(), 0.9)),
        (
            over_events(bucket_of(values), owners, np.array([300]), 0.9),
            literal_quantiles.over_events(by_unit, 0.9),
        ),
    ]:
        assert (arm.mean[0], arm.variance[0]) == pytest.approx(
            (expected["mean"], expected["variance"])
        )


def miss_rate(name, draw_control, draw_treatment, effect):
    misses = 0
    for _ in range(RUNS):
        comparison = Comparison(draw_control(), draw_treatment())
        lower, upper = METHODS["asympcs"](comparison, Settings(0.05, 10**-2.8, False)).effect_bounds
        assert np.isfinite(lower).any()
        misses += np.any((lower > effect) | (upper < effect))
    print(f"\n{name}: {misses / RUNS:.2%}")
    return misses / RUNS


def with_zeros(share, distribution):
    return lambda x: share + (1 - share) * distribution.cdf(x)


SPEND, HIGHER = lognorm(1, scale=20), lognorm(1, scale=21.3)
# Each arm's distribution function, the quantile, the units a look, and the true effect.
CASES = {
    "a lognormal median": (SPEND.cdf, SPEND.cdf, 0.5, 300, 0),
    "the same with an effect": (SPEND.cdf, HIGHER.cdf, 0.5, 300, 1.3),
    "millions of units": (SPEND.cdf, HIGHER.cdf, 0.5, 1_000_000, 1.3),
    "counts, with the median on a tie": (*[poisson(2.674060313723561).cdf] * 2, 0.5, 300, 0),
    "90% zeros, the 0.9 quantile": (*[with_zeros(0.9, SPEND)] * 2, 0.9, 300, 0),
}


@pytest.mark.parametrize("name", CASES)
def test_a_quantile_over_units_rarely_misses(name):
    *distributions, share, units, effect = CASES[name]
    rng = np.random.default_rng(0)

    def draws(distribution):
        shares = np.diff(distribution(UPPER * (1 + 1e-12)), prepend=0)
        return lambda: over_units(rng.multinomial(units, shares, LOOKS).cumsum(axis=0), share)

    assert miss_rate(name, *map(draws, distributions), effect) <= 0.05


def test_a_quantile_over_events_rarely_misses():
    rng, units = np.random.default_rng(0), 200 * np.arange(1, 16)

    def draw():
        values, owners = page_loads(rng, units[-1])
        return over_events(bucket_of(values), owners, units, 0.95)

    assert miss_rate("events' 0.95 quantile", draw, draw, 0) <= 0.05


def significant_under_a_cap(rng, lift, share, daily=1000):
    """Revenue with 10% buyers. Each day's run takes a new cap, and is read at its latest look."""
    sizes = np.array([round(daily * (1 - share)), round(daily * share)])
    days = [np.repeat(np.arange(LOOKS), rng.binomial(size, 0.1, LOOKS)) for size in sizes]
    amounts = [
        rng.lognormal(3, 1.5, len(day)) * x for day, x in zip(days, (1, 1 + lift), strict=True)
    ]
    sums = np.zeros((2, 2, LOOKS))
    for look in range(LOOKS):
        seen = [values[day <= look] for values, day in zip(amounts, days, strict=True)]
        cap = UPPER[bucket_of(np.quantile(np.concatenate(seen), 0.99, method="inverted_cdf"))]
        sums[:, :, look] = [[(np.minimum(x, cap) ** k).sum() for k in (1, 2)] for x in seen]
    units = sizes[:, None] * np.arange(1.0, LOOKS + 1)
    arms = [Arm(n, s / n, (q - s**2 / n) / (n - 1)) for n, (s, q) in zip(units, sums, strict=True)]
    settings = Settings(0.05, 10**-2.8, plan_share=np.arange(1, LOOKS + 1) / LOOKS)
    return np.any(METHODS["asympcs"](Comparison(*arms), settings).p_value <= 0.05)


@pytest.mark.parametrize("share", [0.5, 0.1])
def test_a_cap_that_every_run_recomputes_keeps_the_level(share):
    rng = np.random.default_rng(0)
    rate = np.mean([significant_under_a_cap(rng, 0, share) for _ in range(RUNS)])
    print(f"\npercentile cap, {share:.0%} in the treatment: {rate:.2%}")
    assert rate <= 0.05

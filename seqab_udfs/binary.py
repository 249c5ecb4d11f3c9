"""Metrics whose units are 0 or 1: how to tell one, and what the guard adds to its variance."""

import numpy as np

from seqab_udfs.arrays import Flags, Floats, floats, quietly
from seqab_udfs.comparison import Arm, Comparison

# With this many successes and as many failures, an arm's sample variance is trusted as it is.
ENOUGH_OUTCOMES = 30


def looks_binary(comparison: Comparison) -> Flags:
    """Whether both arms have the moments of 0/1 values. The SQL macro of this name is its twin."""
    return _has_binary_moments(comparison.control) & _has_binary_moments(comparison.treatment)


@quietly
def _has_binary_moments(arm: Arm) -> Flags:
    """With either divisor, and as far as an export rounded to four decimals can show."""
    units, mean, variance = floats(arm.units), floats(arm.mean), floats(arm.variance)
    bernoulli = mean * (1 - mean)
    gap = np.minimum(abs(variance - bernoulli), abs(variance - bernoulli * units / (units - 1)))
    # Without this, any metric whose values are tiny would pass for a rounded rare rate.
    is_of_that_size = (variance == 0) | ((bernoulli <= 2 * variance) & (variance <= 2 * bernoulli))
    is_rate = (mean >= 0) & (mean <= 1)
    return np.asarray(is_rate & is_of_that_size & (gap <= 1e-4 + 0.005 * bernoulli))


@quietly
def rare_outcome_variance(arm: Arm) -> Floats:
    """What two more of the rarer outcome would add to the variance, fading out as they arrive."""
    units, mean = floats(arm.units), floats(arm.mean)
    rarer = units * np.minimum(mean, 1 - mean)
    return floats(2 / units * np.maximum(1 - rarer / ENOUGH_OUTCOMES, 0))

"""The normal-mixture boundary behind every confidence sequence here, and one arm's sequence."""

import numpy as np

from seqab_udfs.arrays import Floats, Interval, Numbers, floats, quietly, saturate
from seqab_udfs.comparison import Arm


@quietly
def boundary(information: Numbers, alpha: Numbers) -> Floats:
    """The half-width in standard errors (Maharaj et al. 2023, eq. 1).

    `information` is the mixing variance over the estimate's variance: units × ρ² for the
    asymptotic sequences, τ²/V for the mSPRT.
    """
    k = floats(information)
    return floats(np.sqrt((1 + 1 / k) * (np.log1p(k) - 2 * np.log(alpha))))


@quietly
def log_evidence(z_score: Numbers, information: Numbers) -> Floats:
    """The log e-value, which reaches ln(1/α) exactly where `z_score` reaches the boundary."""
    k = floats(information)
    return saturate((np.square(z_score) / (1 + 1 / k) - np.log1p(k)) / 2)


def p_value_from(log_e_value: Floats) -> Floats:
    """min(1, 1/e)."""
    return floats(np.exp(-np.maximum(log_e_value, 0)))


@quietly
def tuned_rho_squared(planned_units: Numbers, alpha: Numbers) -> Floats:
    """The ρ² that makes the sequence about its narrowest at `planned_units`."""
    surprise = -2 * np.log(alpha)
    return floats((surprise + np.log1p(surprise)) / planned_units)


@quietly
def mean_sequence(arm: Arm, alpha: Numbers, rho_squared: Numbers) -> Interval:
    """The confidence sequence for one arm's mean (Maharaj eq. 1), undefined with no variance."""
    units, variance = floats(arm.units), floats(arm.variance)
    half_width = boundary(units * rho_squared, alpha) * np.sqrt(variance / units)
    return Interval.around(arm.mean, half_width).where((variance > 0) & (units > 1))

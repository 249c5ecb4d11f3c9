"""The confidence sequence as Adobe published it: Maharaj et al. (2023), eq. 1 and 3.

The p-value and the use of sample variances follow Adobe's technical note.
"""

from dataclasses import replace

import numpy as np
import scipy

from seqab_udfs.arrays import Floats, Interval, Numbers, floats, only, quietly, saturate
from seqab_udfs.comparison import Comparison, Inference, Settings
from seqab_udfs.effect import cuped_arms, estimate
from seqab_udfs.sequence import boundary, mean_sequence


@quietly
def analyse(comparison: Comparison, settings: Settings) -> Inference:
    """`statistic` is the note's z̃, scaled so that p ≤ α when the interval leaves out 0."""
    found = estimate(comparison)
    standard_error = only(found.standard_error > 0, _standard_error(cuped_arms(comparison)))

    def half_width(level: Numbers) -> Floats:
        return boundary(comparison.units * settings.rho_squared, level) * standard_error

    def bounds_at(level: Numbers) -> Interval:
        return Interval.around(found.effect, half_width(level))

    statistic = saturate(
        found.effect / half_width(settings.alpha) * -scipy.special.ndtri(settings.alpha / 2)
    )
    return Inference(
        statistic=statistic,
        p_value=2 * scipy.special.ndtr(-np.abs(statistic)),
        effect_bounds=bounds_at(settings.alpha),
        lift_bounds=_lift_bounds(comparison, found.effect, settings),
        effect_bounds_at=bounds_at,
    )


def _standard_error(comparison: Comparison) -> Floats:
    """The inverse-propensity standard error, with the means' terms gathered into one square."""
    control, treatment = comparison.control, comparison.treatment
    n, n0, n1 = comparison.units, floats(control.units), floats(treatment.units)
    spread = np.sqrt(n / n0 * control.variance + n / n1 * treatment.variance)
    level = np.sqrt(n1 / n0) * control.mean + np.sqrt(n0 / n1) * treatment.mean
    return floats(np.hypot(spread, level) / np.sqrt(n - 1))


def _lift_bounds(comparison: Comparison, effect: Floats, settings: Settings) -> Interval:
    """The extreme ratios of the two arms' own sequences.

    Under CUPED the treatment's sequence keeps its width and moves to the adjusted effect, so the
    interval still holds the lift.
    """
    moved = replace(comparison.treatment, mean=comparison.control.mean + effect)
    control = mean_sequence(comparison.control, settings.alpha, settings.rho_squared)
    treatment = mean_sequence(moved, settings.alpha, settings.rho_squared)
    bounds = Interval(treatment.lower / control.upper - 1, treatment.upper / control.lower - 1)
    return bounds.where((control.lower > 0) & (treatment.lower > 0))

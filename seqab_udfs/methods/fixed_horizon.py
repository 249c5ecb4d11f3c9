"""Welch's t-test, read once: Maharaj et al. (2023), A.4.1."""

import numpy as np
import scipy

from seqab_udfs.arrays import Floats, Interval, Numbers, floats, quietly
from seqab_udfs.comparison import Comparison, Inference, Settings
from seqab_udfs.effect import cuped_arms, estimate, estimate_for
from seqab_udfs.stopping import first, has_reached_plan, hold, hold_interval, is_complete


def _degrees_of_freedom(comparison: Comparison) -> Floats:
    """Welch and Satterthwaite's, from each arm's share of the variance so that none overflows."""
    arms = cuped_arms(comparison)
    n0, n1 = floats(arms.control.units), floats(arms.treatment.units)
    a, b = arms.control.variance / n0, arms.treatment.variance / n1
    return 1 / ((a / (a + b)) ** 2 / (n0 - 1) + (b / (a + b)) ** 2 / (n1 - 1))


@quietly
def analyse(comparison: Comparison, settings: Settings) -> Inference:
    """`statistic` is each look's t. The p-value and bounds are those of the look that counts."""
    found, freedom = estimate_for(comparison, settings), _degrees_of_freedom(comparison)
    t = found.effect / found.standard_error
    is_due = has_reached_plan(comparison, settings) | settings.is_last_look
    is_read = first(is_due & is_complete(settings) & ~np.isnan(t))
    read_t, read_freedom = hold(t, is_read), hold(freedom, is_read)

    def critical(level: Numbers) -> Floats:
        return floats(-scipy.special.stdtrit(read_freedom, level / 2))

    def bounds_at(level: Numbers) -> Interval:
        half_width = critical(level) * hold(found.standard_error, is_read)
        return Interval.around(hold(found.effect, is_read), half_width)

    return Inference(
        statistic=t,
        p_value=2 * scipy.special.stdtr(read_freedom, -np.abs(read_t)),
        effect_bounds=bounds_at(settings.alpha),
        lift_bounds=hold_interval(found.lift_bounds(critical(settings.alpha)), is_read),
        effect_bounds_at=bounds_at,
        side=np.nan_to_num(np.sign(read_t)) * is_complete(settings),
    )


@quietly
def peek(comparison: Comparison, settings: Settings) -> Inference:
    """A z-test read at every look. It is not valid, and exists only to be compared against."""
    found = estimate(comparison)
    z = found.effect / found.standard_error
    p_value = 2 * scipy.special.ndtr(-np.abs(z))
    return Inference(z, p_value, direction=np.where(p_value <= settings.alpha, np.sign(z), 0))

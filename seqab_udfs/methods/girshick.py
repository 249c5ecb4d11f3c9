"""The imputed sequential Girshick test for binary metrics: Ju et al. (2019), eq. 13 and 14.

It asks which arm is higher, not whether they differ, so it names a winner even between equal arms.
"""

import numpy as np

from seqab_udfs.arrays import Flags, Floats, Interval, Numbers, floats, quietly
from seqab_udfs.comparison import Comparison, Inference, Settings
from seqab_udfs.stopping import final_direction, has_reached_plan, is_complete

BETA = 0.05


@quietly
def statistic(comparison: Comparison, delta: Numbers, is_adaptive: Flags | bool = False) -> Floats:
    """Z, the log likelihood ratio of the imputed pairs. It falls as the treatment pulls ahead."""
    control, treatment = comparison.control, comparison.treatment
    product = floats(control.units) * treatment.units
    # The harmonic mean stalls when a bandit starves one arm; the geometric mean keeps growing.
    pairs = np.where(is_adaptive, np.sqrt(product), 2 * product / comparison.units)
    return floats(-delta * pairs * (treatment.mean - control.mean))


def thresholds(alpha: Numbers) -> Interval:
    """Wald's bounds on Z: a treatment wins at or below `lower`, loses at or above `upper`."""
    return Interval(floats(np.log(BETA / (1 - alpha))), floats(np.log((1 - BETA) / alpha)))


def analyse(comparison: Comparison, settings: Settings) -> Inference:
    is_adaptive = np.asarray(settings.allocation, dtype=object) == "adaptive"
    z = statistic(comparison, settings.girshick_delta, is_adaptive)
    lower, upper = thresholds(settings.alpha)
    stops = (z <= lower) | (z >= upper) | has_reached_plan(comparison, settings)
    return Inference(z, direction=final_direction(-np.sign(z), stops & is_complete(settings)))

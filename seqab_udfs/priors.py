"""What past experiments say about the size of effects, and the tuning that suits it."""

import numpy as np
import scipy

from seqab_udfs.arrays import Flags, Floats, Numbers, floats, only, quietly
from seqab_udfs.search import smallest


@quietly
def effect_variance(effects: Floats, variances: Floats, weights: Numbers = 1) -> Floats:
    """The σ² of true effects ~ N(0, σ²), from estimates along the last axis (Johari 2017, §5.2).

    This is the σ² behind the James-Stein factor σ²/(σ² + V), by maximum likelihood, as variances
    differ. With equal ones it is mean(effect²) − V, or 0. The variance of the shrunken estimates
    themselves would be too small by that same factor.
    """

    def is_enough(spread: Floats) -> Flags:
        total = spread[..., None] + variances
        return floats((weights * (effects**2 / total - 1) / total).sum(axis=-1)) <= 0

    most = np.square(effects).max(axis=-1)
    least = 1e-9 * variances.min(axis=-1)
    spread = smallest(is_enough, least, np.maximum(most, least), halvings=48)
    return only(np.isfinite(most + least), np.where(spread > 2 * least, spread, 0))


@quietly
def mixing_variance(effect_variance: Numbers, estimate_variance: Numbers, alpha: Numbers) -> Floats:
    """The τ² that stops soonest on average: Johari et al. (2015), Proposition 5.

    `estimate_variance` is the effect's variance at the size where one would give up, which is 1/n
    in the paper.
    """
    b = np.sqrt(-2 * np.log(alpha) * estimate_variance / floats(effect_variance))
    # b·Φ(−b)/φ(b), in a form that does not underflow.
    tail = b * np.sqrt(np.pi / 2) * scipy.special.erfcx(b / np.sqrt(2))
    return only(floats(effect_variance) > 0, effect_variance * tail / (1 - tail))

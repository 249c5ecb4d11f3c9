"""Stopping on expected loss, with uniform priors: Maharaj et al. (2023), A.4.5 and B.3.

It bounds the loss from choosing an arm, and does not control false positives.
"""

import numpy as np
import scipy

from seqab_udfs.arrays import Floats, Numbers, floats, quietly
from seqab_udfs.comparison import Comparison, Inference, Settings
from seqab_udfs.stopping import final_direction, is_complete, outcomes

# Nodes in standard deviations of a posterior's log-odds. They spread out, since the tail of a
# posterior with few successes is long.
_STEPS = np.linspace(-3, 3, 49)
_NODES, _SPACING = 2.5 * np.sinh(_STEPS), np.cosh(_STEPS)


@quietly
def shortfall(a: Numbers, b: Numbers, threshold: Numbers, side: Numbers) -> Floats:
    """E[max(side · (θ − threshold), 0)] for θ ~ Beta(a, b): eq. 38, with one incomplete beta."""
    is_above = floats(side) > 0
    tail = scipy.special.betainc(
        np.where(is_above, b, a),
        np.where(is_above, a, b),
        np.where(is_above, 1 - threshold, threshold),
    )
    log_edge = a * np.log(threshold) + b * np.log1p(-threshold) - scipy.special.betaln(a, b)
    edge = np.exp(log_edge) / (a + b)
    return floats(np.maximum(side * (a / (a + b) - threshold) * tail + edge, 0))


def _posteriors(comparison: Comparison) -> tuple[Floats, Floats]:
    """Each arm's Beta parameters, stacked on a first axis."""
    counts = np.broadcast_arrays(*outcomes(comparison.control), *outcomes(comparison.treatment))
    return 1 + np.stack(counts[:2]), 1 + np.stack(counts[2:])


def _mean(beta: Floats) -> Floats:
    return floats(beta[0] / beta.sum(axis=0))


def _variance(beta: Floats) -> Floats:
    return floats(_mean(beta) * (1 - _mean(beta)) / (beta.sum(axis=0) + 1))


def expected_loss(comparison: Comparison) -> Floats:
    """The loss from choosing the arm with the higher posterior mean (eq. 25).

    The wider posterior is integrated exactly, which leaves a smooth function of the narrower.
    """
    control, treatment = _posteriors(comparison)
    is_wider = _variance(control) > _variance(treatment)
    wide, narrow = np.where(is_wider, control, treatment), np.where(is_wider, treatment, control)
    side = np.where(_mean(wide) < _mean(narrow), 1.0, -1.0)
    (a, b), total, weights = narrow, floats(0), floats(0)
    for node, spacing in zip(_NODES, _SPACING, strict=True):
        shift = node * np.sqrt(1 / a + 1 / b)
        weight = spacing * np.exp(a * shift - (a + b) * np.log1p(_mean(narrow) * np.expm1(shift)))
        rate = scipy.special.expit(np.log(a / b) + shift)
        total = total + weight * shortfall(wide[0], wide[1], rate, side)
        weights = weights + weight
    return total / weights


def analyse(comparison: Comparison, settings: Settings) -> Inference:
    loss = expected_loss(comparison)
    control, treatment = _posteriors(comparison)
    side = np.sign(_mean(treatment) - _mean(control))
    stops = (loss < settings.loss_threshold) & (side != 0) & is_complete(settings)
    return Inference(loss, direction=final_direction(side, stops))

"""The sequential multinomial test of a planned split (Lindon and Malek 2022).

Arms lie along the last axis. An arm with no weight and no units is no part of the test.
"""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval

from seqab_udfs.arrays import Floats, Numbers, floats, quietly
from seqab_udfs.sequence import p_value_from

# The Dirichlet prior is centred on the planned split, and is as firm as this many units.
PRIOR_UNITS = 100.0

_STIRLING_SERIES = (1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188)
_DEVIANCE_SERIES = tuple(1 / (k * (k - 1)) for k in range(2, 11))


def srm_p_value(counts: Floats, weights: Floats) -> Floats:
    """One look's own min(1, 1/e). Its running minimum may be watched at every look."""
    return p_value_from(srm_log_evidence(counts, weights))


@quietly
def srm_log_evidence(counts: Floats, weights: Floats) -> Floats:
    """ln e, where e = B(prior + counts) / B(prior) / Π share^count.

    The log-gammas of a billion units are near 2e10 and cancel to about 10. Stirling's formula
    cancels their large terms on paper, which leaves a deviance and small remainders.
    """
    # A power of two rescales without rounding, so whole weights keep `excess` exact.
    weights = np.ldexp(weights, -np.frexp(weights.max(axis=-1, keepdims=True))[1])
    total_weight = weights.sum(axis=-1, keepdims=True)
    units = counts.sum(axis=-1, keepdims=True)
    shares = weights / total_weight
    excess = (counts * total_weight - units * weights) / total_weight
    expected = (PRIOR_UNITS + units) * shares
    terms = expected * _deviance(excess / expected) + _remainder(PRIOR_UNITS * shares, counts)
    terms = np.where(shares == 0, np.where(counts > 0, np.inf, 0), terms)
    return floats(terms.sum(axis=-1) - _remainder(PRIOR_UNITS, units[..., 0]))


def _deviance(u: Floats) -> Floats:
    """(1 + u)·ln(1 + u) − u, by its series where the two terms cancel."""
    direct = np.where(u <= -1, 1, (1 + u) * np.log1p(u) - u)
    return np.where(np.abs(u) < 0.01, u**2 * polyval(-u, _DEVIANCE_SERIES), direct)


def _remainder(prior: Numbers, count: Floats) -> Floats:
    """ln Γ(prior + count) − ln Γ(prior), without the terms x·ln x − x."""
    errors = _stirling_error(prior + count) - _stirling_error(floats(prior))
    return floats(errors - np.log1p(count / prior) / 2)


def _stirling_error(x: Floats) -> Floats:
    """ln Γ(x) less Stirling's approximation."""
    errors = floats(polyval(1 / x**2, _STIRLING_SERIES) / x).copy()
    # Every run tests the split, and this spares most of them the import of scipy.special.
    is_small = np.asarray((x > 0) & (x < 15))
    small = np.asarray(x)[is_small]
    log_gammas = np.fromiter(map(math.lgamma, small), float)
    errors[is_small] = log_gammas - ((small - 0.5) * np.log(small) - small + np.log(2 * np.pi) / 2)
    return errors

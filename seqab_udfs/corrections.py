"""Multiple testing (Johari et al. 2015). A family lies along the last axis; NaN is no member."""

import numpy as np
import scipy

from seqab_udfs.arrays import Floats, Numbers, floats, only, quietly

CORRECTIONS = ("none", "bonferroni", "holm", "bh", "by")


def check_correction(correction: str) -> None:
    if correction not in CORRECTIONS:
        raise ValueError(f"Unknown correction {correction!r}. Use one of {', '.join(CORRECTIONS)}.")


def q_values(p_values: Floats, correction: str) -> Floats:
    """The smallest α at which the correction rejects each member of the family."""
    check_correction(correction)
    if correction == "none":
        return p_values
    order = np.argsort(p_values, axis=-1)
    ascending = np.take_along_axis(p_values, order, axis=-1)
    result = np.empty_like(p_values)
    np.put_along_axis(result, order, _correct_sorted(ascending, correction), axis=-1)
    return floats(np.minimum(result, 1))


@quietly
def interval_levels(q: Floats, alpha: Numbers, correction: str) -> Floats:
    """The level of each member's adjusted interval (Johari et al. 2015, eq. 18)."""
    check_correction(correction)
    size = _size(q)
    if correction == "none":
        share = floats(1)
    elif correction in ("bonferroni", "holm"):
        share = 1 / size
    else:
        is_rejected = q <= alpha
        rejected = is_rejected.sum(axis=-1, keepdims=True)
        share = np.where(is_rejected, rejected, np.minimum(rejected + 1, size)) / size
        share = share / _dependence_factor(size, correction)
    return only(~np.isnan(q), share * alpha)


def _correct_sorted(p: Floats, correction: str) -> Floats:
    size, rank = _size(p), np.arange(1, p.shape[-1] + 1)
    if correction == "bonferroni":
        return p * size
    if correction == "holm":
        return np.maximum.accumulate(p * (size - rank + 1), axis=-1)
    scaled = p * (size / rank * _dependence_factor(size, correction))
    return np.fmin.accumulate(scaled[..., ::-1], axis=-1)[..., ::-1]


def _size(family: Floats) -> Floats:
    return floats((~np.isnan(family)).sum(axis=-1, keepdims=True))


def _dependence_factor(size: Floats, correction: str) -> Floats:
    """1 + 1/2 + … + 1/size under `by`, and 1 under `bh`."""
    if correction == "bh":
        return floats(1)
    # The floor keeps rounding from putting a lone q-value under its p-value.
    return floats(np.maximum(scipy.special.digamma(size + 1) + np.euler_gamma, 1))

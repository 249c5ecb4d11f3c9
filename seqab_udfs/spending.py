"""Alpha spending, and the boundaries that it implies, by recursive integration.

With no effect, z · √t is a Brownian motion in the share t of the planned units. Each boundary is
the one at which the paths that have not stopped yet spend that look's alpha (Lan and DeMets).
"""

from dataclasses import dataclass

import numpy as np
import scipy

from seqab_udfs.arrays import Floats, Numbers, Texts, floats, quietly

# The grid must resolve each step, so a look that adds less than this share of the information
# is not tested. Its alpha passes to the next look.
SMALLEST_STEP = 1e-5
SMALLEST_ALPHA = 1e-300

_PANEL_NODES, _PANEL_WEIGHTS = np.polynomial.legendre.leggauss(8)
_PANEL_WIDTH, _REACH = 4, 8  # in standard deviations of a step
_LOG_ROOT_2_PI = np.log(2 * np.pi) / 2


@quietly
def alpha_spent(fraction: Numbers, alpha: Numbers, spending: Texts | str | None) -> Floats:
    """The two-sided alpha used up by a share of the plan, half of it on each side."""
    t = np.minimum(fraction, 1)
    obrien_fleming = 4 * scipy.special.ndtr(scipy.special.ndtri(alpha / 4) / np.sqrt(t))
    pocock = alpha * np.log1p((np.e - 1) * t)
    return np.where(np.asarray(spending, dtype=object) == "pocock", pocock, obrien_fleming)


def boundaries(fraction: Numbers, spent: Numbers) -> Floats:
    """The |z| at which each look stops, or NaN for a look that is not tested.

    Looks run along the last axis. Series with the same looks are solved once.
    """
    pairs = np.nan_to_num(np.stack(np.broadcast_arrays(fraction, spent), axis=-1))
    series = pairs.reshape(-1, *pairs.shape[-2:])
    distinct = {looks.tobytes(): looks for looks in series}
    solved = {key: _solve(*looks.T) for key, looks in distinct.items()}
    return floats(np.reshape([solved[looks.tobytes()] for looks in series], pairs.shape[:-1]))


@dataclass(frozen=True)
class _Paths:
    """The paths that have not stopped by `time`, as masses on sorted positions."""

    time: float
    positions: Floats
    masses: Floats

    def advance(self, time: float, edge: float, next_time: float) -> "_Paths":
        """Those still inside ±`edge` at `time`, on a grid fine enough for the next step too."""
        step = np.sqrt(time - self.time)
        panels = int(edge / (_PANEL_WIDTH * min(step, np.sqrt(next_time - time)))) + 1
        width = edge / panels
        nodes = width * (np.arange(panels)[:, None] + (_PANEL_NODES + 1) / 2).ravel()
        masses = np.tile(_PANEL_WEIGHTS * width / 2, panels) * self._density(nodes, time)
        return _Paths(time, np.r_[-nodes[::-1], nodes], np.r_[masses[::-1], masses])

    def _density(self, nodes: Floats, time: float) -> Floats:
        """Sums only over the positions from which a path could plausibly reach each node."""
        step = np.sqrt(time - self.time)
        origins = np.minimum(nodes * self.time / time, self.positions[-1])
        low = np.searchsorted(self.positions, origins - _REACH * step)
        width = int((np.searchsorted(self.positions, origins + _REACH * step) - low).max())
        near = np.minimum(low, len(self.positions) - width)[:, None] + np.arange(width)
        distances = (nodes[:, None] - self.positions[near]) / step
        kernel = np.exp(-(distances**2) / 2 - _LOG_ROOT_2_PI) / step
        return floats((self.masses[near] * kernel).sum(axis=1))

    @quietly
    def edge(self, time: float, alpha: float) -> float:
        """The distance from 0 that a share `alpha` of all paths first passes at `time`.

        The log of that share is concave, so Newton's method converges from an upper bound.
        """
        step, quantile = np.sqrt(time - self.time), -scipy.special.ndtri(alpha / 2)
        edge = min(np.sqrt(time) * quantile, self.positions[-1] + step * quantile)
        log_masses = np.log(self.masses) - np.log(alpha / 2)
        for _ in range(50):
            distances = (self.positions - edge) / step
            share = np.exp(log_masses + scipy.special.log_ndtr(distances)).sum()
            slope = np.exp(log_masses - distances**2 / 2 - _LOG_ROOT_2_PI).sum() / step
            move = np.log(share) * share / slope
            edge += move
            if abs(move) < 1e-9 * step:
                break
        return float(edge)


def _solve(fractions: Floats, spent: Floats) -> Floats:
    result = np.full(len(fractions), np.nan)
    paths = _Paths(0.0, np.zeros(1), np.ones(1))
    time = edge = used = 0.0
    for look, (fraction, total) in enumerate(zip(fractions, spent, strict=True)):
        earliest = time * (1 + SMALLEST_STEP)
        if total - used < SMALLEST_ALPHA or fraction < min(earliest, 1):
            continue
        next_time = max(fraction, earliest)
        if time:
            paths = paths.advance(time, edge, next_time)
        time, edge, used = next_time, paths.edge(next_time, total - used), total
        result[look] = edge / np.sqrt(time)
        if fraction >= 1:
            break
    return result

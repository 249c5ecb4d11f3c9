"""Thompson sampling by quadrature: Ju et al. (2019), §2.4. Arms run along the last axis."""

import math
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
import scipy

from seqab_udfs.arrays import Flags, Floats, Numbers, floats, only, quietly
from seqab_udfs.search import smallest

# Each posterior is cut at these probabilities, so a narrow one beside a wide one is still resolved.
LEVELS = np.array([math.erfc(-z / math.sqrt(2)) / 2 for z in np.linspace(-6, 6, 193)])
MOST_POINTS = 2048
VALUE_REMAINING_LEVEL = 0.95


@dataclass(frozen=True)
class Beta:
    """Posteriors of rates, priors included. They describe the reward: −rate if lower is better."""

    successes: Floats
    failures: Floats
    higher_is_better: bool = True

    @property
    def mean(self) -> Floats:
        rate = self.successes / (self.successes + self.failures)
        return rate if self.higher_is_better else -rate

    def cdf(self, rewards: Floats) -> Floats:
        a, b = self.successes[..., None], self.failures[..., None]
        if self.higher_is_better:
            return floats(scipy.special.betainc(a, b, np.clip(rewards, 0, 1)))
        return floats(1 - scipy.special.betainc(a, b, np.clip(-rewards, 0, 1)))

    def quantiles(self) -> Floats:
        rates = floats(
            scipy.special.betaincinv(self.successes[..., None], self.failures[..., None], LEVELS)
        )
        return rates if self.higher_is_better else -rates[..., ::-1]


@dataclass(frozen=True)
class Normal:
    """Posteriors of mean rewards under a flat prior."""

    mean: Floats
    standard_error: Floats

    def cdf(self, rewards: Floats) -> Floats:
        return floats(
            scipy.special.ndtr((rewards - self.mean[..., None]) / self.standard_error[..., None])
        )

    def quantiles(self) -> Floats:
        return floats(
            self.mean[..., None] + self.standard_error[..., None] * scipy.special.ndtri(LEVELS)
        )


Posterior: TypeAlias = Beta | Normal


class Allocation(NamedTuple):
    probability_best: Floats
    next_weight: Floats
    expected_loss: Floats
    value_remaining: Floats
    estimated_regret: Floats


@quietly
def probability_best(posterior: Posterior) -> Floats:
    """Eq. 10. Each rise in the maximum's CDF is shared out by the arms' rises in log CDF."""
    _, cdfs = _on_grid(posterior)
    rises = np.maximum(np.diff(np.log(np.maximum(cdfs, 1e-300))), 0)
    shares = np.nan_to_num(rises / rises.sum(axis=-2, keepdims=True))
    chances = (shares * np.maximum(np.diff(cdfs.prod(axis=-2, keepdims=True)), 0)).sum(axis=-1)
    return floats(chances / chances.sum(axis=-1, keepdims=True))


def expected_loss(posterior: Posterior) -> Floats:
    """E[best reward − this arm's reward]."""
    grid, cdfs = _on_grid(posterior)
    # Only the arm that starts the grid has no mass below it. The others differ by their means.
    first = cdfs[..., 0].argmin(axis=-1)[..., None]
    gap = np.take_along_axis(cdfs, first[..., None], axis=-2) - cdfs.prod(axis=-2, keepdims=True)
    loss = ((gap[..., 1:] + gap[..., :-1]) / 2 * np.diff(grid)).sum(axis=-1)
    behind = np.take_along_axis(posterior.mean, first, axis=-1) - posterior.mean
    return floats(np.maximum(loss + behind, 0))


@quietly
def value_remaining(posterior: Posterior, chances: Floats) -> Floats:
    """The 95th percentile of (best − champion) / |champion|, given each arm's `probability_best`.

    The champion is the arm most likely to be best.
    """
    champion = chances.argmax(axis=-1)[..., None, None]
    cuts = np.take_along_axis(posterior.quantiles(), champion, axis=-2)
    rewards = (cuts[..., 1:] + cuts[..., :-1]) / 2
    is_rival = np.arange(chances.shape[-1])[:, None] != champion

    def is_enough(value: Floats) -> Flags:
        cdfs = posterior.cdf(rewards + value[..., None, None] * np.abs(rewards))
        covered = np.prod(cdfs, axis=-2, where=is_rival) @ np.diff(LEVELS)
        return floats(covered) >= VALUE_REMAINING_LEVEL

    most = 1e9
    value = smallest(is_enough, np.full(chances.shape[:-1], 1e-12), most, halvings=18)
    return np.where(chances.max(axis=-1) >= VALUE_REMAINING_LEVEL, 0, only(value < most, value))


@quietly
def floored_weights(chances: Floats, floors: Numbers) -> Floats:
    """Weights that sum to 1: an arm's floor, or else in proportion to its chance.

    No floor counts for more than an even share.
    """
    arms = chances.shape[-1]
    floors = np.minimum(floors, 1 / arms)
    is_held = np.zeros(chances.shape, dtype=np.bool_)
    while True:
        left = 1 - np.where(is_held, floors, 0).sum(axis=-1, keepdims=True)
        free = np.where(is_held, 0, chances).sum(axis=-1, keepdims=True)
        weights = np.where(is_held, floors, chances * left / free)
        if not (weights < floors).any():
            return weights
        is_held |= weights < floors


def regret(units: Floats, rewards: Floats, may_be_best: Flags | bool = True) -> Floats:
    """Each arm's part of eq. 11: its units × how far its mean reward lies below the best."""
    best = np.fmax.reduce(np.where(may_be_best, rewards, np.nan), axis=-1, keepdims=True)
    return np.where(units > 0, units * np.maximum(best - rewards, 0), 0)


@quietly
def allocate(
    units: Floats,
    means: Floats,
    variances: Floats,
    prior_successes: Numbers = 1,
    prior_failures: Numbers = 1,
    is_binary: bool = False,
    higher_is_better: bool = True,
    min_weight: Numbers = 0,
    min_units: Numbers = 100,
) -> Allocation:
    """The next period's split. An arm under `min_units` gets at least an even share."""
    rewards = means if higher_is_better else -means
    is_ready = units >= np.maximum(min_units, 2)
    posterior: Posterior
    if is_binary:
        successes = np.where(units > 0, units * means, 0)
        failures = units - successes
        posterior = Beta(prior_successes + successes, prior_failures + failures, higher_is_better)
    else:
        posterior = Normal(rewards, only(is_ready, _standard_errors(units, variances)))
    chances = probability_best(posterior)
    is_defined = np.isfinite(chances)
    even = 1 / units.shape[-1]
    return Allocation(
        chances,
        floored_weights(np.where(is_defined, chances, even), np.where(is_ready, min_weight, even)),
        only(is_defined, expected_loss(posterior)),
        only(is_defined, value_remaining(posterior, chances)[..., None]),
        regret(units, rewards, is_ready),
    )


def _standard_errors(units: Floats, variances: Floats) -> Floats:
    """An arm that has seen one value only is not certain of it, so it takes the pooled variance."""
    pooled = ((units - 1) * variances).sum(axis=-1) / (units - 1).sum(axis=-1)
    variances = np.where(variances == 0, pooled[..., None], variances)
    return only(variances > 0, np.sqrt(variances / units))


def _on_grid(posterior: Posterior) -> tuple[Floats, Floats]:
    """Points that span the best reward, and each arm's CDF at them."""
    cuts = posterior.quantiles()
    start = cuts[..., :1].max(axis=-2, keepdims=True)
    grid = np.sort(np.maximum(cuts, start).reshape(*cuts.shape[:-2], 1, -1))
    if grid.shape[-1] > MOST_POINTS:
        # Arms far behind pile their cuts up at the start, so thin out only the points above it.
        first = np.maximum((grid == start).sum(axis=-1) - 1, 0)
        kept = np.linspace(first, grid.shape[-1] - 1, MOST_POINTS, axis=-1).round()
        grid = np.take_along_axis(grid, kept.astype(np.int64), axis=-1)
    return grid, posterior.cdf(grid)

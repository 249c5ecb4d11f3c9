"""Fast copies of the SQL that combines strata and checks a split, for many runs at once.

test_strata_simulations.py holds them to the models. Units arrive in periods, usually days, and
there is a look after each. `labels` gives each period's stratum: one label for all is pooling.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from seqab_udfs.arrays import quietly
from seqab_udfs.comparison import Arm, Comparison, Settings
from seqab_udfs.methods import METHODS
from seqab_udfs.sample_ratio import srm_p_value

MIN_UNITS, RATIO = 100, 1.005


@dataclass(frozen=True)
class Pair:
    """What inference reads, by run and look. `clock` is H, or with no strata the units."""

    comparison: Comparison
    clock: np.ndarray
    is_binary: bool = False

    def p_values(self, plan=None, alpha=0.05, looks_a_day=1):
        """At the end of each day, and 1 where an arm has too few units."""
        daily = np.s_[..., looks_a_day - 1 :: looks_a_day]
        arms = [
            Arm(*(x[daily] if np.ndim(x) else x for x in vars(arm).values()))
            for arm in (self.comparison.control, self.comparison.treatment)
        ]
        shares = plan_shares(self.clock[daily], plan) if plan else np.nan
        settings = Settings(alpha, 10**-2.8, is_binary=self.is_binary, plan_share=shares)
        found = METHODS["asympcs"](Comparison(*arms), settings).p_value
        return np.where(np.minimum(arms[0].units, arms[1].units) > MIN_UNITS - 1e-10, found, 1)


@quietly
def plan_shares(clock, plan):
    days = np.arange(1, clock.shape[-1] + 1)
    a_week_ago = np.where(days > 7, np.roll(clock, 7, axis=-1), 0)
    pace = (clock - a_week_ago) / np.minimum(days, 7)
    within = np.minimum(days / plan, clock / (clock + pace * (plan - days)))
    past = np.maximum(days / plan, clock / clock[..., plan - 1, None])
    return np.where(clock > 0, np.where(days <= plan, within, past), 0)


def stratum_weight(units, other_units):
    return units * other_units / np.maximum(units + other_units, 1)


def products(cell, values, size):
    """For each cell, the sums of the products of its units' (1, *values), on two leading axes."""
    parts = [np.ones(len(cell)), *values]
    sums = np.empty((len(parts), len(parts), size))
    for i, j in zip(*np.triu_indices(len(parts)), strict=True):
        sums[i, j] = sums[j, i] = np.bincount(cell, parts[i] * parts[j], size)
    return sums


def of_one_value(units, total, squares):
    units, total, squares = np.broadcast_arrays(units, total, squares)
    return np.array([[units, total], [total, squares]], float)


def so_far(sums, labels):
    """From a last axis of periods to two of looks and strata."""
    seen = np.tri(len(labels)).T[:, :, None] * np.eye(labels.max() + 1)[labels][:, None]
    return np.tensordot(sums, seen, 1)


def of_means(arms, labels, is_binary=False, weigh=stratum_weight):
    """Each arm has `products` by run and period, or by run, look and period if values move."""
    is_each_its_own = arms[0].ndim == 4 and labels[-1] == len(labels) - 1
    if arms[0].ndim == 5:
        arms = [np.tensordot(sums, np.eye(labels.max() + 1)[labels], 1) for sums in arms]
    elif not is_each_its_own:
        arms = [so_far(sums, labels) for sums in arms]

    def add(terms):
        return terms.cumsum(axis=-1) if is_each_its_own else terms.sum(axis=-1)

    units = [sums[0, 0] for sums in arms]
    weight = weigh(*units)
    comparison = Comparison(*(_combined(sums, weight, add) for sums in arms))
    return Pair(comparison, add(weight if labels.any() else sum(units)), is_binary)


@quietly
def _combined(sums, weight, add):
    def outer(first, second):
        return first[:, None] * second

    units = np.maximum(sums[0, 0], 1)
    means, share, is_lone = sums[0, 1:] / units, weight**2 / units, units == 1
    total, shares = add(weight), add(share)
    mean = add(weight * means) / total
    squares = outer(means, means)
    own = np.where(is_lone, squares, (sums[1:, 1:] - units * squares) / (units - 1))
    covariance = add(share * own)
    # A lone unit's distance is from the combined mean, which is another at each look.
    lone = add(share * is_lone * means)
    covariance += outer(mean, mean) * add(share * is_lone) - outer(lone, mean) - outer(mean, lone)
    covariance /= shares
    if len(mean) == 1:
        return Arm(total**2 / shares, mean[0], covariance[0, 0])
    # A ratio with CUPED: the numerator and the denominator, and then both before exposure.
    ratios, slopes = mean[::2] / mean[1::2], np.zeros((2, *mean.shape))
    for i, ratio in enumerate(ratios):
        slopes[i, 2 * i : 2 * i + 2] = np.array([np.ones_like(ratio), -ratio]) / mean[2 * i + 1]
    linear = np.einsum("ai...,ij...,bj...->ab...", slopes, covariance, slopes)
    return Arm(total**2 / shares, ratios[0], linear[0, 0], ratios[1], linear[1, 1], linear[0, 1])


class Buckets:
    """One run's arm, by period: its units, and its values in or below each bucket.

    `period` has each unit's, and `owner` each value's unit, in order. Values are above 0.
    """

    def __init__(self, periods, period, values, owner=None):
        bucket = np.ceil(np.log(values) / np.log(RATIO)).astype(int)
        # The first bucket stays empty, so that every value has one below it.
        self.first = bucket.min(initial=1) - 1
        bucket -= self.first
        width = bucket.max(initial=1) + 1
        self.units, self.pairs = np.bincount(period, minlength=periods), None
        if owner is not None:
            bucket, period = np.sort(owner * width + bucket) - owner * width, period[owner]

        def cumulated(weights):
            sums = np.bincount(period * width + bucket, weights, periods * width)
            return sums.reshape(periods, width).cumsum(axis=1).T

        self.values = np.ascontiguousarray(cumulated(None), float)
        if owner is not None:
            sizes = np.bincount(owner)
            earlier = np.arange(len(owner)) - (sizes.cumsum() - sizes)[owner]
            # Σ S² and Σ S·N, for a unit with N events of which S are in or below the bucket.
            self.pairs = cumulated(2 * earlier + 1), cumulated(sizes[owner])

    @quietly
    def moments(self, weights, share):
        """`weights` has a unit's weight by look and period."""
        total, squared = weights @ self.values[-1], weights**2

        def below(bucket):
            return np.einsum("...lp,lp->...l", self.values.take(bucket, 0, mode="clip"), weights)

        def bucket_at(level):
            needed = np.maximum(np.minimum(level, 1) * total - 1e-6, 1e-9)
            short = np.zeros(needed.shape, int)
            for step in 2 ** np.arange(len(self.values).bit_length())[::-1]:
                short += step * (below(short + step) < needed)
            return np.minimum(short + 1, len(self.values) - 1)

        middle = bucket_at(share)
        variance = share * (1 - share) * (squared @ self.values[-1])
        for edge in (middle, middle - 1) if self.pairs else ():
            own, every = ((squared * sums[edge]).sum(axis=1) for sums in self.pairs)
            rate, sizes = below(edge) / total, squared @ self.pairs[0][-1]
            variance = np.maximum(variance, own - 2 * rate * every + rate**2 * sizes)
        levels = share + np.outer([-4, -2, 2, 4], np.sqrt(variance) / total)
        far_low, low, high, far_high = RATIO ** (self.first + bucket_at(levels))
        upper = RATIO ** (self.first + middle)
        estimate = (upper + upper / RATIO) / 2
        far = np.maximum(far_high - estimate, estimate - far_low / RATIO) * (low == high) / 2
        reach = np.max([high - estimate, estimate - low / RATIO, upper - upper / RATIO, far], 0)
        units = (weights @ self.units) ** 2 / (squared @ self.units)
        return units, estimate, units * (reach / 2) ** 2


def of_quantiles(runs, designs, share):
    """A pair for each of the labels in `designs`. `runs` yields the two arms' `Buckets`."""
    found = {name: [] for name in designs}
    for arms in runs:
        for name, labels in designs.items():
            seen = np.tri(len(labels))
            units = [(seen * arm.units) @ np.eye(labels.max() + 1)[labels] for arm in arms]
            weight = stratum_weight(*units)
            own = [seen * (weight / np.maximum(n, 1))[:, labels] for n in units]
            moments = [arm.moments(w, share) for arm, w in zip(arms, own, strict=True)]
            clock = (weight if labels.any() else sum(units)).sum(axis=1)
            found[name].append([*moments[0], *moments[1], clock])
    columns = {name: np.swapaxes(rows, 0, 1) for name, rows in found.items()}
    return {k: Pair(Comparison(Arm(*x[:3]), Arm(*x[3:6])), x[6]) for k, x in columns.items()}


@quietly
def _log_evidence(first, second):
    """That two groups are split alike. The two arms are on the first axis."""

    def fit(counts):
        total = counts.sum(axis=0)
        return xlogy(counts, counts).sum(axis=0) - xlogy(total, total)

    sizes = first.sum(axis=0) * second.sum(axis=0)
    half_g = fit(first) + fit(second) - fit(first + second)
    return np.where(sizes > 0, half_g - np.log(4 * np.sqrt(sizes)), -np.inf)


@quietly
def split_p_values(stayed, crossed, shares, labels, is_read_daily=True):
    """Each check's least p-value in each run, for a treatment and its control.

    `stayed` has units by arm, segment value, run and day, and `crossed` those in two arms by first
    arm, run and day. `shares` has the treatment's declared one by day. Every day has units.
    """
    daily = stayed.sum(axis=1)
    expected = (daily.sum(axis=0) * np.array([1 - shares, shares])[:, None]).cumsum(axis=-1)
    ratio = srm_p_value(*(np.moveaxis(x, 0, -1) for x in (daily.cumsum(axis=-1), expected)))
    evidence = {"segment": [], "time": [], "crossover": []}
    for phase in range(labels.max() + 1):
        values, lost = (x[..., labels == phase].cumsum(axis=-1) for x in (stayed, crossed))
        units = values.sum(axis=1)
        by_value = _log_evidence(values, units[:, None] - values)
        evidence["segment"].append(by_value.max(axis=0) - np.log(len(by_value)))
        for back in 2 ** np.arange(np.log2(units.shape[-1])).astype(int):
            earlier, j = units[..., :-back], np.arange(1, units.shape[-1] - back + 1)
            changed = _log_evidence(earlier, units[..., back:] - earlier)
            evidence["time"].append(changed - np.log(j * (j + 1)))
        is_lopsided = np.abs(np.subtract(*(lost / (units + lost)))) > 0.01
        lopsided = np.where(is_lopsided, _log_evidence(units, lost), -np.inf)
        # The models make this check at their latest look alone.
        evidence["crossover"].append(lopsided if is_read_daily else lopsided[:, -1:])
    return {"sample ratio": ratio.min(axis=-1)} | {
        check: np.minimum(1, (labels.max() + 1) * np.exp(-np.hstack(found).max(axis=-1)))
        for check, found in evidence.items()
    }

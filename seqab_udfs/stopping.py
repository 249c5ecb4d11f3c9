"""What the stopping rules share: they decide once, on a complete look, and the decision stays."""

import numpy as np

from seqab_udfs.arrays import Flags, Floats, Interval, Numbers, floats, only
from seqab_udfs.comparison import Arm, Comparison, Settings


def is_complete(settings: Settings) -> Flags:
    """A look that each run overwrites would be tested again and again, at no cost in alpha."""
    return np.logical_not(settings.is_partial)


def has_reached_plan(comparison: Comparison, settings: Settings) -> Flags:
    # The planned size is a product of shares, and may be a rounding error above a whole number.
    return comparison.units >= floats(settings.planned_pair_units) * (1 - 1e-12)


def first(is_met: Flags) -> Flags:
    """True at the first look that meets the condition, and at no other."""
    is_met = np.atleast_1d(is_met)
    return np.asarray(is_met & (np.cumsum(is_met, axis=-1) == 1), dtype=np.bool_)


def hold(values: Numbers, is_set: Flags) -> Floats:
    """At each look, the value of the latest look that `is_set`: NaN before there is one."""
    values, is_set = np.broadcast_arrays(np.atleast_1d(values), is_set)
    latest = np.maximum.accumulate(np.where(is_set, np.arange(values.shape[-1]), -1), axis=-1)
    return only(latest >= 0, np.take_along_axis(values, latest, axis=-1))


def hold_interval(interval: Interval, is_set: Flags) -> Interval:
    return Interval(hold(interval.lower, is_set), hold(interval.upper, is_set))


def final_direction(side: Numbers, stops: Flags) -> Floats:
    """0 until the first look that `stops`, and that look's side from then on."""
    return floats(np.nan_to_num(hold(side, first(stops))))


def outcomes(arm: Arm) -> tuple[Floats, Floats]:
    """The successes and failures of an arm whose units are 0 or 1."""
    successes = arm.units * np.clip(floats(arm.mean), 0, 1)
    return successes, arm.units - successes

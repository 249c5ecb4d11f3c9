"""Simulated experiments as (runs, looks) arrays, and the size at which a method stops on them."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from seqab_udfs.arrays import Flags, Floats, Integers, Numbers, floats
from seqab_udfs.comparison import Arm, Comparison, Settings
from seqab_udfs.methods import METHODS, fixed_horizon

ALPHA = 0.05
POWER = 0.8
DEFAULT = Settings(ALPHA, rho_squared=10**-2.8)
# Maharaj's simulations use this ρ², and the default comes from Adobe's later note.
PUBLISHED = Settings(ALPHA, rho_squared=1e-3)
PEEKING = "peeking z-test"


def settings_for(method: str) -> Settings:
    return DEFAULT if method == "asympcs" else PUBLISHED


def batches(runs: int, size: int = 500) -> Iterator[int]:
    """Batch sizes that add up to `runs`. Small arrays stay in the processor's cache."""
    return (min(size, runs - start) for start in range(0, runs, size))


def even_looks(last: float, count: int) -> Floats:
    return floats(np.ceil(np.linspace(last / count, last, count)))


def geometric_looks(first: float, last: float, count: int) -> Floats:
    return floats(np.unique(np.geomspace(first, last, count).round()))


def binary_arm(rng: np.random.Generator, rate: Numbers, units: Floats, runs: int) -> Arm:
    arrivals = np.diff(units, prepend=0).astype(np.int64)
    mean = rng.binomial(arrivals, rate, (runs, len(units))).cumsum(axis=-1) / units
    return Arm(units, mean, mean * (1 - mean) * units / (units - 1))


def normal_arm(
    rng: np.random.Generator, mean: Numbers, variance: float, units: Floats, runs: int
) -> Arm:
    """The variance is known, as in Johari's normal model."""
    noise = rng.normal(0, np.sqrt(variance * np.diff(units, prepend=0)), (runs, len(units)))
    return Arm(units, mean + noise.cumsum(axis=-1) / units, variance)


def binary_test(
    rng: np.random.Generator, rate: float, effect: float, arm_units: Floats, runs: int
) -> Comparison:
    return Comparison(*(binary_arm(rng, p, arm_units, runs) for p in (rate, rate + effect)))


def normal_test(
    rng: np.random.Generator, effect: Numbers, variance: float, arm_units: Floats, runs: int
) -> Comparison:
    return Comparison(*(normal_arm(rng, mean, variance, arm_units, runs) for mean in (0, effect)))


def fixed_arm_units(effect: Numbers, variance_sum: Numbers) -> Floats:
    """The textbook size of each arm for a z-test with 80% power, the papers' yardstick."""
    return floats((ndtri(1 - ALPHA / 2) + ndtri(POWER)) ** 2 * variance_sum / np.square(effect))


def binary_arm_units(rate: float, effect: float) -> float:
    return float(fixed_arm_units(effect, sum(p * (1 - p) for p in (rate, rate + effect))))


def average_power_arm_units(effect_variance: float, variance: float, power: float) -> float:
    """The same for a power averaged over normal effects, under which z is a wider normal."""
    widening = ndtri(1 - ALPHA / 2) / ndtri(1 - power / 2)
    return float(2 * variance / effect_variance * (widening**2 - 1))


def first(is_stop: Flags, units: Numbers) -> Floats:
    """The units at each run's first stop, and infinity where it never stops."""
    return floats(np.where(is_stop, units, np.inf).min(axis=-1))


def first_look(is_stop: Flags) -> Integers:
    """The index of each run's first stop, and of the last look where it never stops."""
    return np.where(is_stop.any(axis=-1), is_stop.argmax(axis=-1), -1)


def stopping_units(method: str, comparison: Comparison, settings: Settings) -> Floats:
    """Both arms' units at the method's first verdict."""
    analyse = fixed_horizon.peek if method == PEEKING else METHODS[method]
    found = analyse(comparison, settings)
    if found.direction is None:
        return first(found.p_value <= settings.alpha, comparison.units)
    return first(np.abs(found.direction) == 1, comparison.units)


def share_by(sample: Floats, limits: Floats) -> Floats:
    """The share of the sample at or under each limit."""
    return floats(np.searchsorted(np.sort(sample), limits, side="right") / sample.size)

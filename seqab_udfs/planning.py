"""How many units an experiment needs, and the smallest lift that given units can detect."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import scipy

from seqab_udfs.arrays import Flags, Floats, Numbers, floats, only, quietly
from seqab_udfs.comparison import Arm, Comparison, Settings
from seqab_udfs.methods import METHODS, msprt
from seqab_udfs.search import smallest

SEQUENCES = ("asympcs", "asympcs_ipw", "msprt")
PLANNED_METHODS = (*SEQUENCES, "fixed_horizon")
MOST_UNITS = 1e15

# The estimate's noise is followed over STEPS equal steps, on CELLS of its final standard deviation.
STEPS = 32
CELLS, CELL_WIDTH = np.linspace(-5, 5, 101, retstep=True)
# Looking every t acts like looking always at a boundary this many √t further off (Siegmund 1985).
OVERSHOOT = 0.5826


@dataclass(frozen=True)
class Design:
    """One treatment against the control. Fields are scalars or arrays that broadcast together.

    `lift` is relative to the control mean's size, and signed. The shares are of all units, so they
    sum to under 1 where there are other arms. `units_per_look` is 0 for continuous monitoring.
    `variance_ratio` multiplies the treatment's variance. `plan_units` is the size that steady
    traffic reaches at the end of `planned_days`, or NaN for no plan. Only `asympcs` uses it.
    """

    control_mean: Numbers
    control_variance: Numbers
    lift: Numbers
    is_binary: Flags | bool = False
    control_share: Numbers = 0.5
    share: Numbers = 0.5
    alpha: Numbers = 0.05
    power: Numbers = 0.8
    rho_squared: Numbers = 10**-2.8
    tau_squared: Numbers = np.nan
    variance_guard: Flags | bool = True
    min_units: Numbers = 100
    units_per_look: Numbers = 0
    variance_ratio: Numbers = 1
    plan_units: Numbers = np.nan

    @property
    def effect(self) -> Floats:
        return floats(self.lift * np.abs(self.control_mean))

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast(*vars(self).values()).shape

    @property
    def first_units(self) -> Floats:
        """The size at which the smaller arm may first be tested."""
        return floats(np.maximum(self.min_units, 2) / np.minimum(self.control_share, self.share))

    def variance_at(self, mean: Numbers) -> Floats:
        """A rate's variance follows the rate, and keeps the share of it that CUPED removes."""
        scale = floats(mean) * (1 - mean) / (self.control_mean * (1 - floats(self.control_mean)))
        is_rate = (floats(mean) >= 0) & (floats(mean) <= 1)
        return floats(self.control_variance * np.where(self.is_binary, only(is_rate, scale), 1))

    def expected(
        self, units: Numbers, control_shift: Numbers = 0, shift: Numbers = 0
    ) -> Comparison:
        """The moments to expect at this size, with each arm's mean moved by its shift."""
        control_mean = self.control_mean + control_shift
        mean = self.control_mean + self.effect + shift
        return Comparison(
            Arm(units * self.control_share, control_mean, self.variance_at(control_mean)),
            Arm(units * self.share, mean, self.variance_at(mean) * self.variance_ratio),
        )

    @property
    def unit_variances(self) -> tuple[Floats, Floats]:
        """Each arm's part of units × the effect's variance."""
        variance = self.variance_at(self.control_mean + self.effect) * self.variance_ratio
        return floats(self.control_variance / self.control_share), variance / self.share


@quietly
def fixed_horizon_units(design: Design) -> Floats:
    """The size for one two-sided z-test."""
    z = scipy.special.ndtri(design.power) - scipy.special.ndtri(design.alpha / 2)
    return _usable(design, z**2 * np.add(*design.unit_variances) / design.effect**2)


@quietly
def conservative_units(design: Design, method: str = "asympcs") -> Floats:
    """Maharaj et al. (2023), eq. 13: the sequences at α and at 1 − power together span the effect.

    A method that is not a confidence sequence gets the figure of `asympcs`.
    """
    method = method if method in SEQUENCES else "asympcs"

    def is_enough(units: Floats) -> Flags:
        expected = design.expected(units)
        levels = (design.alpha, 1 - design.power)
        widths = (_half_width(design, method, expected, level) for level in levels)
        return np.less_equal(np.add(*widths), np.abs(design.effect))

    return _usable(design, smallest(is_enough, design.first_units, MOST_UNITS))


@quietly
def sequential_units(design: Design, method: str = "asympcs") -> Floats:
    """The size by which the method has found the effect with chance `power`, at any look so far.

    Looks fall every `units_per_look` units, and at the size itself. NaN for other methods than
    `PLANNED_METHODS`.
    """
    if method == "fixed_horizon":
        return fixed_horizon_units(design)
    if method not in SEQUENCES:
        return np.full(design.shape, np.nan)
    spread = np.sqrt(np.add(*design.unit_variances))
    spread = _spread_at(design, method, _one_look_units(design, method, spread))
    one_look = _one_look_units(design, method, spread)
    design = design if method == "asympcs" else replace(design, plan_units=np.nan)
    earlier = _with_earlier_looks(design, method, spread, one_look)
    has_near_plan = design.plan_units < one_look
    if np.any(has_near_plan):
        # Power all but stops growing at the plan, so whether it is reached by then matters most.
        within_plan = _units_within_plan(design, spread)
        settled = np.where(
            np.isnan(within_plan), np.maximum(earlier, design.plan_units), within_plan
        )
        earlier = np.where(has_near_plan, settled, earlier)
    return _usable(design, only(one_look < MOST_UNITS, np.fmin(earlier, one_look)))


@quietly
def recommended_units(design: Design) -> Floats:
    """The smallest `plan_units` by the end of which `asympcs` has the power."""
    fixed = fixed_horizon_units(design)
    spread = _spread_at(replace(design, plan_units=fixed), "asympcs", fixed)

    def is_enough(units: Floats) -> Flags:
        return ~np.isnan(_units_within_plan(replace(design, plan_units=units), spread))

    least = np.broadcast_to(np.maximum(fixed / 2, design.first_units), design.shape)
    units = smallest(is_enough, least, 1000 * least, halvings=14)
    return _usable(design, only(is_enough(units), units))


@quietly
def detectable_lift(design: Design, units: Numbers, method: str = "asympcs") -> Floats:
    """The smallest lift, with the sign of `design.lift`, for which `sequential_units` ≤ `units`."""
    sign = np.sign(design.lift)

    def needed(size: Floats) -> Floats:
        return sequential_units(replace(design, lift=sign * size), method)

    # The search starts far below one standard error, which no test can detect.
    least = 1e-3 * np.sqrt(design.control_variance / floats(units)) / np.abs(design.control_mean)
    # NaN is a rate pushed past 0 or 1, so the answer lies below it.
    size = smallest(lambda size: ~(needed(size) > units), least, 1e7 * least, halvings=22)
    return only(needed(size) <= units, sign * size)


def _usable(design: Design, units: Floats) -> Floats:
    is_defined = (floats(design.control_variance) > 0) & (units < MOST_UNITS)
    return only(is_defined, np.maximum(units, design.first_units))


def _half_width(design: Design, method: str, comparison: Comparison, level: Numbers) -> Floats:
    """Read from the method itself, so that a plan cannot disagree with the results."""
    settings = Settings(level, design.rho_squared, design.variance_guard, design.tau_squared)
    plan_share = comparison.units / (design.plan_units * (design.control_share + design.share))
    settings = replace(settings, is_binary=design.is_binary, plan_share=plan_share)
    if method == "msprt":
        bounds = msprt.Looks.of(comparison, settings).bounds(level)
    else:
        bounds = METHODS[method](comparison, settings).effect_bounds
    return (bounds.upper - bounds.lower) / 2


def _clearance(design: Design, method: str, comparison: Comparison) -> Floats:
    """How far the interval's near end lies beyond 0."""
    effect = np.sign(design.lift) * (comparison.treatment.mean - comparison.control.mean)
    return floats(effect - _half_width(design, method, comparison, design.alpha))


def _spread_at(design: Design, method: str, units: Floats) -> Floats:
    """√units × the clearance's standard deviation, by the delta method.

    It is not the effect's alone: a rate that comes out high also changes the interval's width.
    """
    step = 1e-3 * design.effect
    centre = _clearance(design, method, design.expected(units))
    control_slope, slope = (
        (_clearance(design, method, design.expected(units, *shifts)) - centre) / step
        for shifts in ((step, 0), (0, -step))
    )
    control_part, part = design.unit_variances
    return floats(np.sqrt(control_slope**2 * control_part + slope**2 * part))


def _one_look_units(design: Design, method: str, spread: Floats) -> Floats:
    """The size that has the power with no earlier look, which bounds the answer from above."""

    def is_enough(units: Floats) -> Flags:
        clearance = _clearance(design, method, design.expected(units))
        return floats(clearance * np.sqrt(units) / spread - scipy.special.ndtri(design.power)) >= 0

    return smallest(is_enough, design.first_units, MOST_UNITS, halvings=22)


def _units_within_plan(design: Design, spread: Floats) -> Floats:
    """The size that has the power, or NaN if that is past the plan."""
    plan = np.broadcast_to(design.plan_units, design.shape)
    found = _with_earlier_looks(design, "asympcs", spread, plan)
    return only(found <= plan, found)


def _with_earlier_looks(design: Design, method: str, spread: Floats, most: Floats) -> Floats:
    """Recursive integration: follow the runs that have not stopped, as a Brownian motion.

    Sparse looks fall on whole steps. Looks denser than the steps move the boundary instead.
    """
    units_per_look = _fitted_to_plan(design, design.units_per_look)
    steps_per_look = np.maximum(np.floor(STEPS * units_per_look / most), 1)
    step = _fitted_to_plan(design, np.maximum(units_per_look / steps_per_look, most / STEPS))
    shift = OVERSHOOT * (1 - np.sqrt(np.minimum(units_per_look / step, 1))) / np.sqrt(STEPS)
    running = np.broadcast_to(np.eye(len(CELLS))[len(CELLS) // 2], (*most.shape, len(CELLS)))
    found, last_power = np.full(most.shape, np.nan), np.zeros(most.shape)
    for number in range(1, STEPS + 1):
        units = number * step
        clearance = _clearance(design, method, design.expected(units))
        barrier = -clearance * units / (spread * np.sqrt(STEPS * step))
        barrier = barrier - np.where(units - step >= design.first_units, shift, 0)
        below = (np.nan_to_num(barrier, nan=np.inf)[..., None] - CELLS) / CELL_WIDTH + 0.5
        running = running @ _diffusion()
        still_running = running * np.clip(below, 0, 1)
        power = 1 - still_running.sum(axis=-1)
        crossing = units - step * (power - design.power) / (power - last_power)
        found = np.where(np.isnan(found) & (power >= design.power), crossing, found)
        is_look = (number % steps_per_look == 0) & (units >= design.first_units)
        running, last_power = np.where(is_look[..., None], still_running, running), power
    return found


def _fitted_to_plan(design: Design, step: Numbers) -> Floats:
    """The next larger step that lands on the plan, where the boundary is at its lowest."""
    steps = np.floor(design.plan_units / floats(step) + 1e-9)
    return np.where((steps >= 1) & (floats(step) > 0), design.plan_units / steps, step)


@cache
def _diffusion() -> Floats:
    """The chance of moving from each cell to each other in one step."""
    density = np.exp(-STEPS * np.subtract.outer(CELLS, CELLS) ** 2 / 2)
    return floats(density / density.sum(axis=1, keepdims=True))

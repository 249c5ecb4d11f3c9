"""What every method is given, and what it gives back.

Fields are scalars or arrays that broadcast together. The last axis runs over looks, oldest
first, so a simulation passes (runs, looks) arrays.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from seqab_udfs.arrays import Flags, Floats, Interval, Numbers, Texts, floats


@dataclass(frozen=True)
class Arm:
    """Cumulative moments of an arm's units, with sample variances. CUPED fills the last three."""

    units: Numbers
    mean: Numbers
    variance: Numbers
    covariate_mean: Numbers = np.nan
    covariate_variance: Numbers = np.nan
    covariance: Numbers = np.nan


@dataclass(frozen=True)
class Comparison:
    control: Arm
    treatment: Arm

    @property
    def units(self) -> Floats:
        return floats(self.control.units) + self.treatment.units

    def pool(self, control_moment: Numbers, treatment_moment: Numbers) -> Floats:
        """A within-arm variance or covariance, with the arms weighted by units − 1."""
        weight = (self.control.units - 1) / (self.units - 2)
        return weight * control_moment + (1 - weight) * treatment_moment


@dataclass(frozen=True)
class Settings:
    """Tuning, and what a stopping rule must know of each look. NaN means not set."""

    alpha: Numbers
    rho_squared: Numbers = np.nan
    variance_guard: Flags | bool = True
    tau_squared: Numbers = np.nan
    planned_pair_units: Numbers = np.nan
    girshick_delta: Numbers = np.nan
    loss_threshold: Numbers = np.nan
    allocation: Texts | str | None = None
    spending: Texts | str | None = None
    is_partial: Flags | bool = False
    is_last_look: Flags | bool = False
    # How many comparisons share alpha: 1 where there is no correction.
    family_size: Numbers = 1.0
    # Whether every unit's value is 0 or 1. With None, the moments tell.
    is_binary: Flags | bool | None = None
    # Whether no unit's value can be under 0, as in a count.
    is_non_negative: Flags | bool = False
    # How far a look is through planned_days: 1 at the plan's end.
    plan_share: Numbers = np.nan


def _undefined() -> Floats:
    return floats(np.nan)


def _no_interval() -> Interval:
    return Interval(_undefined(), _undefined())


@dataclass(frozen=True)
class Inference:
    """A method's result at each look. A method leaves out what it does not define."""

    statistic: Floats
    p_value: Floats = field(default_factory=_undefined)
    effect_bounds: Interval = field(default_factory=_no_interval)
    lift_bounds: Interval = field(default_factory=_no_interval)
    # Effect bounds at a corrected level. Without it, adjusted bounds are the plain ones.
    effect_bounds_at: Callable[[Numbers], Interval] | None = None
    # Each look's own p-value, where `p_value` also depends on earlier looks.
    look_p_value: Floats | None = None
    # A stopping rule's verdict: +1, −1 or 0. Without it, the q-value decides.
    direction: Floats | None = None
    # For a stopping rule that the q-value decides: the side that a look would pick, or 0 where
    # it may not decide. The first significant look is then final.
    side: Floats | None = None

    @property
    def p_value_min(self) -> Floats:
        """The running minimum of each look's own p-value, never reset."""
        own = self.p_value if self.look_p_value is None else self.look_p_value
        return np.fmin.accumulate(np.atleast_1d(own), axis=-1)

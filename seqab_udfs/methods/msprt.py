"""The mixture sequential probability ratio test: Johari et al. (2017), eq. 9 to 12 and §4.4."""

from dataclasses import dataclass

import numpy as np

from seqab_udfs.arrays import Flags, Floats, Integers, Interval, Numbers, only, quietly
from seqab_udfs.comparison import Comparison, Inference, Settings
from seqab_udfs.effect import cuped_arms, estimate, estimate_for
from seqab_udfs.sequence import boundary, log_evidence, p_value_from


@dataclass(frozen=True)
class Looks:
    """The test at each look by itself, with no memory of earlier looks."""

    effect: Floats
    standard_error: Floats
    information: Floats

    @classmethod
    @quietly
    def of(cls, comparison: Comparison, settings: Settings) -> "Looks":
        found = estimate(comparison)
        information = _tau_squared(comparison, settings) / found.effect_variance
        return cls(*np.broadcast_arrays(found.effect, found.standard_error, information))

    @quietly
    def log_likelihood_ratio(self) -> Floats:
        return log_evidence(self.effect / self.standard_error, self.information)

    def bounds(self, level: Numbers) -> Interval:
        return Interval.around(self.effect, boundary(self.information, level) * self.standard_error)

    def take(self, looks: Integers) -> "Looks":
        fields = (self.effect, self.standard_error, self.information)
        return Looks(*(np.take_along_axis(np.atleast_1d(f), looks, axis=-1) for f in fields))


@quietly
def analyse(comparison: Comparison, settings: Settings) -> Inference:
    """`statistic` is the look's own ln Λ; the p-value and bounds carry earlier looks."""
    looks = Looks.of(comparison, settings)
    statistic = looks.log_likelihood_ratio()
    own_p_value, own = p_value_from(statistic), looks.bounds(settings.alpha)
    lower, upper, p_value = _run(looks.effect, own, own_p_value)
    pairs = ((own.lower, lower), (own.upper, upper), (own_p_value, p_value))
    deciding = [looks.take(_latest_match(*pair)) for pair in pairs]

    def bounds_at(level: Numbers) -> Interval:
        # The level changes from look to look, so the exact intersection would cost looks².
        # Intersecting fewer looks is safe. The two that set the bounds reproduce them at α, and
        # the one that set the p-value leaves out 0 exactly when p ≤ level.
        lowers, uppers = zip(*(look.bounds(level) for look in deciding), strict=True)
        return Interval(np.max(lowers, axis=0), np.min(uppers, axis=0)).where(~np.isnan(lower))

    found = estimate_for(comparison, settings)
    own_lift = found.lift_bounds(boundary(looks.information, settings.alpha))
    is_reset = ~np.isnan(own.lower) & np.isnan(lower)
    return Inference(
        statistic=statistic,
        p_value=p_value,
        effect_bounds=Interval(lower, upper),
        lift_bounds=_run_lift(found.lift, own_lift, is_reset).where(~np.isnan(lower + found.lift)),
        effect_bounds_at=bounds_at,
        look_p_value=own_p_value,
    )


def _tau_squared(comparison: Comparison, settings: Settings) -> Floats:
    """The given mixing variance, else the one that matches `asympcs` on an even split."""
    adjusted = cuped_arms(comparison)
    v0, v1 = adjusted.control.variance, adjusted.treatment.variance
    default = 4 * settings.rho_squared * np.where(v0 > 0, v0, adjusted.pool(v0, v1))
    return np.where(np.isnan(settings.tau_squared), default, settings.tau_squared)


def _run(effect: Floats, own: Interval, own_p_value: Floats) -> tuple[Floats, Floats, Floats]:
    """The running intersection and minimum, dropped when an estimate leaves the interval.

    Whether a look resets depends on every reset before it, so this steps through the looks, for
    all series at once. An undefined look leaves the state as it was.
    """
    # With the lower bound negated, all three are running minima.
    own_values = np.stack(np.broadcast_arrays(*np.atleast_1d(-own.lower, own.upper, own_p_value)))
    is_defined = ~np.isnan(own_values).any(axis=0)
    own_values, effect = only(is_defined, own_values), only(is_defined, effect)
    running = np.empty_like(own_values)
    state = np.full(own_values.shape[:-1], np.nan)
    for look in range(own_values.shape[-1]):
        is_reset = (effect[..., look] < -state[0]) | (effect[..., look] > state[1])
        state = np.where(is_reset, np.nan, np.fmin(state, own_values[..., look]))
        running[..., look] = state
    running[2] = np.nan_to_num(running[2], nan=1)
    negated_lower, upper, p_value = only(is_defined, running)
    return -negated_lower, upper, p_value


def _run_lift(lift: Floats, own: Interval, is_reset: Flags) -> Interval:
    """The running intersection of the looks' own Fieller intervals.

    It is dropped with the effect's. The lift can also drift by itself, as the control mean grows,
    so an estimate outside the interval starts it again from that look.
    """
    lift, is_reset, *bounds = np.broadcast_arrays(lift, is_reset, -own.lower, own.upper)
    running = np.stack(bounds)
    state = np.full(running.shape[:-1], np.nan)
    for look in range(running.shape[-1]):
        has_drifted = (lift[..., look] < -state[0]) | (lift[..., look] > state[1])
        state = np.fmin(np.where(has_drifted, np.nan, state), running[..., look])
        running[..., look] = state = np.where(is_reset[..., look], np.nan, state)
    return Interval(-running[0], running[1])


def _latest_match(own: Floats, running: Floats) -> Integers:
    """For each look, the look whose own value the running one still holds."""
    matches = np.where(own == running, np.arange(running.shape[-1]), 0)
    return np.maximum.accumulate(matches, axis=-1)

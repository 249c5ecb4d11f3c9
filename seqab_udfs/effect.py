"""The estimated effect and its uncertainty: CUPED, the variance guard and the lift."""

from dataclasses import dataclass, replace

import numpy as np

from seqab_udfs.arrays import Flags, Floats, Interval, Numbers, floats, only, quietly
from seqab_udfs.binary import looks_binary, rare_outcome_variance
from seqab_udfs.comparison import Arm, Comparison, Settings

# A quantity this far below the one it was computed from is rounding error.
ROUNDING = 1e-12


@dataclass(frozen=True)
class Estimate:
    """The effect, after CUPED, and the unadjusted control mean that the lift divides by."""

    effect: Floats
    standard_error: Floats  # NaN where there is no variance to infer from
    effect_variance: Floats
    control_mean: Floats
    control_mean_variance: Floats
    covariance: Floats  # of the effect with the control mean
    unpooled: "Estimate | None" = None  # the same from each arm's own variance
    least_lift: Numbers = -np.inf  # NaN where the lift has no bounds at all

    @quietly
    def relative(self, effect: Floats) -> Floats:
        """An effect as a share of the control mean's size, so that −10 to −5 is +50%."""
        return only(self.control_mean != 0, effect / np.abs(self.control_mean))

    @property
    def lift(self) -> Floats:
        return self.relative(self.effect)

    def lift_bounds(self, boundary: Numbers) -> Interval:
        """Fieller's interval: the lifts that a test at `boundary` standard errors keeps.

        Pooling widens the effect's interval, but can take variance from the control mean and so
        narrow the lift's. A lift is kept if the pooled or the unpooled test keeps it.
        """
        lower, upper = self._fieller(boundary)
        if self.unpooled is not None:
            own = self.unpooled._fieller(boundary)
            lower, upper = np.minimum(lower, own.lower), np.maximum(upper, own.upper)
        return Interval(np.maximum(lower, self.least_lift), np.maximum(upper, self.least_lift))

    @quietly
    def _fieller(self, boundary: Numbers) -> Interval:
        """Solves the quadratic for the distance from the estimate.

        The textbook discriminant subtracts fourth powers of the means, which loses a spread of 1
        around 1e9.
        """
        ratio = self.effect / self.control_mean
        scale = boundary / np.abs(self.control_mean)
        noise = scale * np.sqrt(self.control_mean_variance)
        signal = 1 - noise**2
        slope = np.where(noise > 0, self.covariance / self.control_mean_variance, 0)
        unexplained = np.maximum(self.effect_variance - slope * self.covariance, 0)
        skew = noise * (ratio - slope)
        centre = np.sign(self.control_mean) * (ratio + noise * skew / signal)
        half_width = np.hypot(skew, scale * np.sqrt(signal * unexplained)) / signal
        return Interval.around(centre, half_width).where((signal > 0) & (self.standard_error > 0))


def _times(slope: Floats, moment: Numbers) -> Floats:
    """A slope of 0 removes a covariate's moment even where that moment is missing."""
    return np.where(slope == 0, 0, slope * moment)


def _residual_variance(arm: Arm, slope: Floats) -> Floats:
    explained = _times(slope, 2 * arm.covariance - slope * arm.covariate_variance)
    return floats(np.maximum(arm.variance - explained, 0))


@quietly
def cuped_slope(comparison: Comparison) -> Floats:
    """The pooled within-arm slope on the covariate, or 0 where the covariate is of no use."""
    control, treatment = comparison.control, comparison.treatment
    variance = comparison.pool(control.variance, treatment.variance)
    covariance = comparison.pool(control.covariance, treatment.covariance)
    covariate_variance = comparison.pool(control.covariate_variance, treatment.covariate_variance)
    slope = covariance / covariate_variance
    covariate_size = np.maximum(np.abs(control.covariate_mean), np.abs(treatment.covariate_mean))
    varies = np.sqrt(covariate_variance) > ROUNDING * covariate_size
    # A perfect covariate would leave an interval of no width.
    leaves_variance = variance - slope * covariance > ROUNDING * variance
    return np.where(varies & leaves_variance, slope, 0)


@quietly
def cuped_arms(comparison: Comparison) -> Comparison:
    """Both arms' moments of value − slope × (covariate − its mean over the two arms)."""
    control, treatment = comparison.control, comparison.treatment
    slope = cuped_slope(comparison)
    shift = _times(slope, (treatment.covariate_mean - control.covariate_mean) / comparison.units)

    def adjusted(arm: Arm, mean: Floats) -> Arm:
        return Arm(arm.units, mean, _residual_variance(arm, slope))

    return Comparison(
        adjusted(control, control.mean + shift * treatment.units),
        adjusted(treatment, treatment.mean - shift * control.units),
    )


@quietly
def estimate(
    comparison: Comparison,
    variance_guard: Flags | bool = False,
    is_binary: Flags | bool | None = None,
    is_non_negative: Flags | bool = False,
) -> Estimate:
    """The difference in means, adjusted by CUPED where the arms carry a covariate.

    The guard pools the arms' covariance matrices wherever that raises the effect's variance, and
    pads the variance of a binary arm with few successes or failures. Unless `is_binary` is given,
    the moments tell.
    """
    control, treatment = comparison.control, comparison.treatment
    is_binary = looks_binary(comparison) if is_binary is None else is_binary
    slope = cuped_slope(comparison)
    v0, v1 = _residual_variance(control, slope), _residual_variance(treatment, slope)
    # Pooling raises the variance exactly when the smaller arm has the smaller variance. Unlike
    # comparing the two totals, this test cannot be set off by rounding on equal arms.
    is_pooled = variance_guard & ((v0 - v1) * (floats(control.units) - treatment.units) > 0)
    is_constant = (v0 == 0) & (v1 == 0) & (control.mean == treatment.mean)
    is_padded = variance_guard & is_binary & ~is_constant

    found = _estimate(comparison, slope, is_pooled, is_padded)
    unpooled = _estimate(comparison, slope, False, is_padded) if np.any(is_pooled) else None
    # Nothing but zeros would give a lift of exactly −100%, however few the units.
    is_all_zero = (floats(treatment.mean) == 0) & (treatment.variance == 0) & ~is_padded
    least_lift = only(~is_all_zero, np.where(is_binary | is_non_negative, -1, -np.inf))
    return replace(found, unpooled=unpooled, least_lift=least_lift)


def estimate_for(
    comparison: Comparison, settings: Settings, variance_guard: Flags | bool = False
) -> Estimate:
    """`estimate`, with what the settings know of the metric's values."""
    return estimate(comparison, variance_guard, settings.is_binary, settings.is_non_negative)


def _estimate(
    comparison: Comparison, slope: Floats, is_pooled: Flags | bool, is_padded: Flags
) -> Estimate:
    control, treatment = comparison.control, comparison.treatment
    n0, n1 = floats(control.units), floats(treatment.units)
    v0, v1 = _residual_variance(control, slope), _residual_variance(treatment, slope)
    pad0, pad1 = (np.where(is_padded, rare_outcome_variance(x), 0) for x in (control, treatment))

    def guarded(own: Numbers, control_moment: Numbers, treatment_moment: Numbers) -> Floats:
        return np.where(is_pooled, comparison.pool(control_moment, treatment_moment), own)

    variance = (guarded(v0, v0, v1) + pad0) / n0 + (guarded(v1, v0, v1) + pad1) / n1
    control_variance = guarded(control.variance, control.variance, treatment.variance) + pad0
    control_covariance = guarded(control.covariance, control.covariance, treatment.covariance)
    imbalance = treatment.covariate_mean - control.covariate_mean
    return Estimate(
        effect=(treatment.mean - control.mean) - _times(slope, imbalance),
        standard_error=only((variance > 0) & (n0 > 1) & (n1 > 1), np.sqrt(variance)),
        effect_variance=variance,
        control_mean=floats(control.mean),
        control_mean_variance=control_variance / n0,
        covariance=(_times(slope, control_covariance) - control_variance) / n0,
    )

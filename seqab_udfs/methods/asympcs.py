"""The default: the asymptotic confidence sequence of Maharaj et al. (2023), eq. 1.

It departs from the paper in its variance, the guard, the p-value and the lift interval;
docs/methods.md says why. With a plan it has a lower boundary. Each look stands alone.
"""

from seqab_udfs import planned_boundary
from seqab_udfs.arrays import Floats, Interval, Numbers, quietly
from seqab_udfs.comparison import Comparison, Inference, Settings
from seqab_udfs.effect import estimate_for
from seqab_udfs.sequence import log_evidence


@quietly
def analyse(comparison: Comparison, settings: Settings) -> Inference:
    """`statistic` is the log e-value."""
    found = estimate_for(comparison, settings, settings.variance_guard)
    information = comparison.units * settings.rho_squared
    z_score = found.effect / found.standard_error
    statistic = log_evidence(z_score, information)

    def boundary_at(level: Numbers) -> Floats:
        return planned_boundary.boundary(information, level, settings.plan_share)

    def bounds_at(level: Numbers) -> Interval:
        return Interval.around(found.effect, boundary_at(level) * found.standard_error)

    return Inference(
        statistic=statistic,
        p_value=planned_boundary.p_value(z_score, statistic, settings.plan_share),
        effect_bounds=bounds_at(settings.alpha),
        lift_bounds=found.lift_bounds(boundary_at(settings.alpha)),
        effect_bounds_at=bounds_at,
    )

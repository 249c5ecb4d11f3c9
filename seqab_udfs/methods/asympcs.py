"""The default: the asymptotic confidence sequence of Maharaj et al. (2023), eq. 1.

It departs from the paper in its variance, the guard, the p-value and the lift interval;
docs/methods.md says why. Each look stands alone.
"""

from seqab_udfs.arrays import Interval, Numbers, quietly
from seqab_udfs.comparison import Comparison, Inference, Settings
from seqab_udfs.effect import estimate_for
from seqab_udfs.sequence import boundary, log_evidence, p_value_from


@quietly
def analyse(comparison: Comparison, settings: Settings) -> Inference:
    """`statistic` is the log e-value."""
    found = estimate_for(comparison, settings, settings.variance_guard)
    information = comparison.units * settings.rho_squared
    statistic = log_evidence(found.effect / found.standard_error, information)

    def bounds_at(level: Numbers) -> Interval:
        return Interval.around(found.effect, boundary(information, level) * found.standard_error)

    return Inference(
        statistic=statistic,
        p_value=p_value_from(statistic),
        effect_bounds=bounds_at(settings.alpha),
        lift_bounds=found.lift_bounds(boundary(information, settings.alpha)),
        effect_bounds_at=bounds_at,
    )

"""The Lan–DeMets group sequential test: Maharaj et al. (2023), A.4.2."""

import numpy as np

from seqab_udfs.arrays import Interval, only, quietly
from seqab_udfs.comparison import Comparison, Inference, Settings
from seqab_udfs.effect import estimate
from seqab_udfs.spending import alpha_spent, boundaries
from seqab_udfs.stopping import final_direction, has_reached_plan, hold_interval, is_complete


@quietly
def analyse(comparison: Comparison, settings: Settings) -> Inference:
    """`statistic` is each look's z. Bounds are the repeated interval of the latest look tested."""
    found = estimate(comparison)
    z = np.atleast_1d(found.effect / found.standard_error)
    is_last = has_reached_plan(comparison, settings)
    # Rounding must not leave a sliver of alpha for a look beyond the plan.
    fraction = np.maximum(comparison.units / settings.planned_pair_units, is_last)
    fraction = only(is_complete(settings) & ~np.isnan(z), fraction)
    spent = alpha_spent(fraction, settings.alpha / settings.family_size, settings.spending)
    boundary = boundaries(fraction, spent)

    crosses = np.abs(z) >= boundary
    is_tested = ~np.isnan(boundary)
    stops = crosses | (is_last & is_tested)
    is_tested &= np.cumsum(stops, axis=-1) - stops == 0
    effect_bounds = Interval.around(found.effect, boundary * found.standard_error)
    return Inference(
        statistic=z,
        effect_bounds=hold_interval(effect_bounds, is_tested),
        lift_bounds=hold_interval(found.lift_bounds(boundary), is_tested),
        direction=final_direction(np.sign(z) * crosses, stops),
    )

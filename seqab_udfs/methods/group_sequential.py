"""The Lan–DeMets group sequential test: Maharaj et al. (2023), A.4.2."""

import numpy as np

from seqab_udfs.arrays import Floats, Interval, floats, only, quietly
from seqab_udfs.comparison import Comparison, Inference, Settings
from seqab_udfs.effect import estimate_for
from seqab_udfs.spending import alpha_spent, boundaries
from seqab_udfs.stopping import final_direction, has_reached_plan, hold_interval, is_complete


@quietly
def analyse(comparison: Comparison, settings: Settings) -> Inference:
    """`statistic` is each look's z. Bounds are the repeated interval of the latest look tested."""
    found = estimate_for(comparison, settings)
    z = np.atleast_1d(found.effect / found.standard_error)
    is_last = has_reached_plan(comparison, settings)
    # Rounding must not leave a sliver of alpha for a look beyond the plan.
    fraction = np.maximum(comparison.units / settings.planned_pair_units, is_last)
    fraction = only(is_complete(settings) & ~np.isnan(z), fraction)
    boundary = boundaries(fraction, _spent(fraction, settings))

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


def _spent(fraction: Floats, settings: Settings) -> Floats:
    """The alpha used up by each look.

    When the family grows, earlier looks have spent more than its smaller alpha would have let
    them. That excess is not taken from later looks, which would leave them nothing to test with.
    """
    fraction, alpha = np.broadcast_arrays(fraction, settings.alpha / settings.family_size)
    reached = np.nan_to_num(np.fmax.accumulate(fraction, axis=-1))
    next_alpha = np.concatenate([alpha[..., 1:], alpha[..., -1:]], axis=-1)
    now, then = (alpha_spent(reached, level, settings.spending) for level in (alpha, next_alpha))
    excess = np.maximum(now - then, 0)
    earlier_excess = np.cumsum(excess, axis=-1) - excess
    return floats(alpha_spent(fraction, alpha, settings.spending) + earlier_excess)

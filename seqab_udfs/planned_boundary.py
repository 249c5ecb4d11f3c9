"""The default method's boundary for an experiment that has a plan. docs/methods.md derives it.

It is the lower of two boundaries, which share alpha. One is a line for the running sum: level up to
the plan, and rising after it. The other is the mixture of `sequence`, which covers a long overrun.
Where `plan_share` is NaN there is no plan, and the mixture has all of alpha.
"""

import numpy as np

from seqab_udfs import sequence
from seqab_udfs.arrays import Floats, Numbers, floats, quietly

MIXTURE_PARTS = 12  # The mixture gets one such part of alpha.
OVERRUN_SLOPE = 1.5
# A line at height u is ever crossed with a chance under 11/12 of exp(A − B·u − C·u²).
A, B, C = 0.865, 0.66, 0.43


@quietly
def boundary(information: Numbers, alpha: Numbers, plan_share: Numbers) -> Floats:
    """The half-width in standard errors."""
    height = (np.sqrt(B**2 + 4 * C * (A - np.log(alpha))) - B) / (2 * C)
    mixture = sequence.boundary(information, alpha / _mixture_parts(plan_share))
    return floats(np.minimum(height * _line_shape(plan_share), mixture))


@quietly
def p_value(z_score: Numbers, log_e_value: Floats, plan_share: Numbers) -> Floats:
    """The smallest alpha at which `z_score` reaches the boundary."""
    height = np.abs(z_score) / _line_shape(plan_share)
    mixture = sequence.p_value_from(log_e_value - np.log(_mixture_parts(plan_share)))
    line = np.where(floats(plan_share) > 0, np.exp(A - B * height - C * height**2), 1)
    return floats(np.minimum(line, mixture))


def _line_shape(plan_share: Numbers) -> Floats:
    """The line in standard errors, for a height of 1. It is out of reach until a plan has begun."""
    t = floats(plan_share)
    return np.where(t > 0, np.maximum(1, 1 + OVERRUN_SLOPE * (t - 1)) / np.sqrt(t), np.inf)


def _mixture_parts(plan_share: Numbers) -> Floats:
    return np.where(np.isnan(plan_share), 1.0, MIXTURE_PARTS)

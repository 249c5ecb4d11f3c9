"""Root finding for many rows at once."""

from collections.abc import Callable

import numpy as np

from seqab_udfs.arrays import Flags, Floats, Numbers, floats


def smallest(
    is_enough: Callable[[Floats], Flags], low: Numbers, high: Numbers, halvings: int = 32
) -> Floats:
    """The least positive value that is enough, by bisection on a log scale; `high` if none is."""
    low, high = floats(low), floats(high)
    for _ in range(halvings):
        middle = np.sqrt(low) * np.sqrt(high)
        enough = is_enough(middle)
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high

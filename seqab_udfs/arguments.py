"""What each argument of a SQL function may be, by the argument's name."""

from collections.abc import Callable

import numpy as np

from seqab_udfs.arrays import Flags, Floats

_NOT_NEGATIVE = ("0 or more", lambda x: ~(x < 0))
_POSITIVE = ("a finite number above 0", lambda x: np.isfinite(x) & (x > 0))
_SHARE = ("between 0 and 1, such as 0.5", lambda x: (x > 0) & (x < 1))

RULES: dict[str, tuple[str, Callable[[Floats], Flags]]] = {
    "alpha": ("between 0 and 1, such as 0.05", lambda x: (x > 0) & (x < 1)),
    "p_values": ("from 0 to 1", lambda x: ~((x < 0) | (x > 1))),
    "units": _NOT_NEGATIVE,
    "counts": _NOT_NEGATIVE,
    "weights": _NOT_NEGATIVE,
    "variance": _NOT_NEGATIVE,
    "planned_units": _POSITIVE,
    "plan_units": _POSITIVE,
    "plan_share": _NOT_NEGATIVE,
    "units_per_day": _POSITIVE,
    "rho_squared": _POSITIVE,
    "tau_squared": _POSITIVE,
    "power": ("from 0.5 to 0.99, such as 0.8", lambda x: (x >= 0.5) & (x <= 0.99)),
    "share": _SHARE,
    "null_rate": _SHARE,
    "min_units": _NOT_NEGATIVE,
    "units_per_look": _NOT_NEGATIVE,
    "min_weight": ("from 0 to 0.5", lambda x: (x >= 0) & (x <= 0.5)),
    "successes": _NOT_NEGATIVE,
    "failures": _NOT_NEGATIVE,
    "prior_successes": _POSITIVE,
    "prior_failures": _POSITIVE,
    "variance_ratio": _NOT_NEGATIVE,
    "variances": _NOT_NEGATIVE,
    "effect_variance": _NOT_NEGATIVE,
    "estimate_variance": _POSITIVE,
    "estimate_variances": _POSITIVE,
}


def check_argument(function: str, name: str, values: Floats) -> None:
    """Raise an error that names the first value that the argument does not allow."""
    rule = RULES.get(name.removeprefix("control_"))
    if rule is None:
        return
    allowed, is_allowed = rule
    refused = values[~is_allowed(values)]
    if len(refused):
        raise ValueError(f"{function}: {name} must be {allowed}, but is {refused[0]:.15g}.")

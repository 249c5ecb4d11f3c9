"""The SQL functions that plan, with keywords and defaults."""

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from seqab import keywords
from seqab.errors import SeqabError
from seqab_udfs import plan_functions
from seqab_udfs.arguments import RULES
from seqab_udfs.arrays import Floats
from seqab_udfs.planning import PLANNED_METHODS


@dataclass(frozen=True, repr=False)
class Plan:
    """Sizes count the units of all arms. A field is None unless its keywords were given.

    Attributes:
        recommended_days: The `planned_days` to set, in whole weeks.
        unrounded_days: The same before it is rounded up.
        units: How many units arrive in `unrounded_days`.
        fixed_horizon_units: What a test needs that is read only once.
        sequential_units: What it needs with no plan, or with that of `planned_days`.
        conservative_units: The very cautious size of Maharaj et al. (2023).
        increase: The smallest rise that the given `units` can detect, if there is one.
        decrease: The smallest such fall.
    """

    recommended_days: int | None = None
    unrounded_days: float | None = None
    units: int | None = None
    fixed_horizon_units: int | None = None
    sequential_units: int | None = None
    conservative_units: int | None = None
    increase: float | None = None
    decrease: float | None = None

    def __repr__(self) -> str:
        values = ((each.name, getattr(self, each.name)) for each in fields(self))
        shown = [f"{name}={round(value, 4)}" for name, value in values if value is not None]
        return f"Plan({', '.join(shown)})"


@keywords.checked
def plan(
    *,
    mean: float,
    lift: float | None = None,
    units: float | None = None,
    variance: float | None = None,
    is_binary: bool | None = None,
    units_per_day: float | None = None,
    planned_days: float | None = None,
    share: float = 0.5,
    control_share: float | None = None,
    alpha: float = 0.05,
    power: float = 0.8,
    method: str = "asympcs",
    units_per_look: float | None = None,
    variance_ratio: float = 1,
    min_units: float = 100,
    rho_squared: float | None = None,
    tau_squared: float | None = None,
    variance_guard: bool = True,
) -> Plan:
    """How long an experiment takes to find `lift`, or else which lifts `units` can find.

    Args:
        mean: The control's mean, or its rate.
        lift: The smallest relative change that matters, such as 0.05. Negative for a fall.
        units: In place of `lift`: how many units there will be, over all arms.
        variance: That of a unit's value in the control. Leave it out for a rate.
        is_binary: Whether the metric is a rate. It is unless you give `variance`.
        units_per_day: New units a day, over all arms. With it, the plan has days.
        planned_days: With `units_per_day`: the sizes then follow this plan's boundary.
        share: The treatment's share of all units.
        control_share: The control's. It is all the rest unless you say.
        alpha: The share of false positives that you allow.
        power: The chance of finding the lift.
        method: "asympcs", "asympcs_ipw", "msprt" or "fixed_horizon".
        units_per_look: Unless you say, days suppose a look a day, and sizes one after each unit.
        variance_ratio: Multiplies the treatment's variance.
        min_units: As in the configuration, like `rho_squared`, `tau_squared`, `variance_guard`.
    """
    if (lift is None) == (units is None):
        raise SeqabError(
            "Give either `lift=`, to learn how many units it takes, or `units=`, to learn which"
            " lift they can find."
        )
    if method not in PLANNED_METHODS:
        raise keywords.wrong("method", method, f"one of {', '.join(PLANNED_METHODS)}")
    is_binary = variance is None if is_binary is None else is_binary
    if is_binary or variance is None:
        allowed = "a rate between 0 and 1, or give the `variance=` of a metric that is no rate"
        mean = keywords.number("mean", mean, 0, 1, allowed)

    design = _numbers(
        mean=mean,
        variance=mean * (1 - mean) if variance is None else variance,
        share=share,
        control_share=control_share,
        alpha=alpha,
        power=power,
        units_per_look=units_per_look,
        variance_ratio=variance_ratio,
        min_units=min_units,
        rho_squared=rho_squared,
        tau_squared=tau_squared,
    )
    design |= {f"control_{name}": design.pop(name) for name in ("mean", "variance")}
    asked = _numbers(lift=lift, units=units, units_per_day=units_per_day, planned_days=planned_days)
    if planned_days is not None and units_per_day is None:
        raise SeqabError("`planned_days=` needs `units_per_day=`, to know how many units that is.")
    settings = {"is_binary": bool(is_binary), "variance_guard": bool(variance_guard), **design}
    within = {"plan_units": asked["planned_days"] * asked["units_per_day"]} if planned_days else {}

    try:
        if lift is None:
            lifts = plan_functions.lifts(method, asked["units"], **settings, **within)
            return Plan(**_named(("increase", "decrease"), lifts))
        sizes = plan_functions.sizes(method, lift=asked["lift"], **settings, **within)
    except ValueError as error:
        raise SeqabError(str(error)) from None
    found = _named(plan_functions.SIZES, sizes)
    if found["fixed_horizon_units"] is None:
        raise keywords.wrong("lift", lift, "a larger change that keeps a rate between 0 and 1")
    if units_per_day is not None and method == "asympcs":
        days = plan_functions.days(method, asked["units_per_day"], lift=asked["lift"], **settings)
        found |= _named(plan_functions.RECOMMENDATION, days)
    return Plan(**found)


def _numbers(**given: float | None) -> dict[str, Floats]:
    """Those that are given, each as a row for the functions, which take columns."""
    not_0 = ("a number other than 0", lambda x: x != 0)
    above_0 = RULES["planned_units"]
    rules = RULES | {"mean": not_0, "lift": not_0, "control_share": RULES["share"]}
    rules |= dict.fromkeys(["variance", "units", "planned_days"], above_0)
    found = {}
    for name, value in given.items():
        if value is not None:
            allowed, is_allowed = rules[name]
            found[name] = np.array([keywords.number(name, value, -math.inf, math.inf, allowed)])
            if not is_allowed(found[name]).all():
                raise keywords.wrong(
                    name, value, allowed if "number" in allowed else f"a number that is {allowed}"
                )
    return found


def _named(names: tuple[str, ...], columns: list[Floats]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, (value,) in zip(names, columns, strict=True):
        kind = int if name.endswith("units") or name == "recommended_days" else float
        found[name] = kind(value) if np.isfinite(value) else None
    return found

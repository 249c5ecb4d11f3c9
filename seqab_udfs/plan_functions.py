"""The SQL functions that plan. Most take a method's name, then fields of a `Design`."""

from collections.abc import Callable
from dataclasses import fields, replace
from inspect import Parameter, Signature
from typing import Any

import numpy as np
import pyarrow as pa

from seqab_udfs import planning
from seqab_udfs.arguments import check_argument
from seqab_udfs.arrays import Floats
from seqab_udfs.columns import struct_type, to_codes, to_flags, to_floats, to_structs
from seqab_udfs.methods import METHODS
from seqab_udfs.planning import Design

FLAGS = ("is_binary", "variance_guard")
SIZES = ("fixed_horizon_units", "sequential_units", "conservative_units")
BASELINE = ("control_mean", "control_variance")
TUNING = ("is_binary", "share", "alpha", "power", "rho_squared")
DETAILS = tuple(field.name for field in fields(Design) if field.name != "plan_units")
RECOMMENDATION = ("recommended_days", "unrounded_days", "units")
# A NULL asks for the method's default, and for no plan.
OPTIONAL = ("tau_squared", "plan_units")


def sizes(method: str, **arguments: Any) -> list[Floats]:
    design = _design(**arguments)
    return [
        np.ceil(planning.fixed_horizon_units(design)),
        np.ceil(planning.sequential_units(design, method)),
        np.ceil(planning.conservative_units(design, method)),
    ]


def lifts(method: str, units: Floats, **arguments: Any) -> list[Floats]:
    design = _design(lift=1, **arguments)
    return [planning.detectable_lift(replace(design, lift=sign), units, method) for sign in (1, -1)]


def days(method: str, units_per_day: Floats, **arguments: Any) -> list[Floats]:
    """With a look every day, unless the arguments say otherwise."""
    design = _design(**{"units_per_look": units_per_day} | arguments)
    units = np.ceil(planning.recommended_units(design))
    days = units / units_per_day
    return [7 * np.ceil(days / 7), days, units]


def _design(**arguments: Any) -> Design:
    design = Design(**{"control_share": 1 - arguments["share"]} | arguments)
    if np.any(design.control_share + design.share > 1 + 1e-9):
        raise ValueError("control_share and share sum to over 1. Give shares of all units.")
    return design


def _udf(
    name: str, compute: Callable[..., list[Floats]], names: tuple[str, ...], out: tuple[str, ...]
) -> tuple[str, Callable[..., pa.Array], list[str], str]:
    def udf(*columns: pa.ChunkedArray) -> pa.Array:
        given = dict(zip(names, columns, strict=True))
        method = given.pop("method", pa.chunked_array([pa.repeat("asympcs", len(columns[0]))]))
        numbers = {key: to_floats(column) for key, column in given.items()}
        required = [np.isfinite(numbers[key]) for key in numbers if key not in OPTIONAL]
        is_given = np.all([to_flags(method.is_valid()), *required], axis=0)
        for key, values in numbers.items():
            check_argument(name, key, values[is_given & ~np.isnan(values)])
        arguments = {key: x == 1 if key in FLAGS else x for key, x in numbers.items()}
        results = np.full((len(out), len(method)), np.nan)
        codes, methods = to_codes(method)
        for code in np.unique(codes[is_given]):
            rows = is_given & (codes == code)
            chosen = {key: values[rows] for key, values in arguments.items()}
            results[:, rows] = compute(_known(name, methods[code]), **chosen)
        return to_structs(results, out)

    # DuckDB counts a function's arguments from its signature.
    parameters = [Parameter(key, Parameter.POSITIONAL_ONLY) for key in names]
    vars(udf)["__signature__"] = Signature(parameters)
    types = {"method": "VARCHAR"} | dict.fromkeys(FLAGS, "BOOLEAN")
    return name, udf, [types.get(key, "DOUBLE") for key in names], struct_type(out)


def _known(function: str, method: str) -> str:
    name = method.strip().lower()
    if name not in METHODS:
        raise ValueError(f"{function}: unknown method {method!r}. Use one of {', '.join(METHODS)}.")
    return name


UDFS = [
    _udf("seqab_plan", sizes, ("method", *BASELINE, "lift", *TUNING), SIZES),
    _udf("seqab_detailed_plan", sizes, ("method", *DETAILS), SIZES),
    _udf("seqab_planned_sizes", sizes, ("method", *DETAILS, "plan_units"), SIZES),
    _udf(
        "seqab_detectable_lift",
        lifts,
        ("method", *BASELINE, "units", *TUNING),
        ("increase", "decrease"),
    ),
    _udf(
        "seqab_recommended_days",
        days,
        (*BASELINE, "lift", "is_binary", "share", "alpha", "power", "units_per_day"),
        RECOMMENDATION,
    ),
    _udf("seqab_detailed_recommended_days", days, (*DETAILS, "units_per_day"), RECOMMENDATION),
]

"""The SQL functions that take a list of arms, or of experiments, in each row."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from seqab_udfs import bandit, priors
from seqab_udfs.arguments import check_argument
from seqab_udfs.arrays import Floats
from seqab_udfs.columns import from_floats, struct_type, to_structs


def _bandit(
    units: pa.ChunkedArray,
    means: pa.ChunkedArray,
    variances: pa.ChunkedArray,
    prior_successes: pa.ChunkedArray,
    prior_failures: pa.ChunkedArray,
    is_binary: pa.ChunkedArray,
    higher_is_better: pa.ChunkedArray,
    min_weight: pa.ChunkedArray,
    min_units: pa.ChunkedArray,
) -> pa.Array:
    fields = bandit.Allocation._fields
    rows = _rows(
        "seqab_bandit",
        units=units,
        means=means,
        variances=variances,
        prior_successes=prior_successes,
        prior_failures=prior_failures,
        is_binary=is_binary,
        higher_is_better=higher_is_better,
        min_weight=min_weight,
        min_units=min_units,
    )
    arms = [
        to_structs(_allocate(row), fields).to_pylist() if row and _has_counts(row) else None
        for row in rows
    ]
    return pa.array(arms, pa.list_(pa.struct([(field, pa.float64()) for field in fields])))


def _has_counts(row: dict[str, Any]) -> bool:
    return bool(np.isfinite([*row["units"], row["min_units"]]).all())


def _allocate(row: dict[str, Any]) -> Floats:
    for mean in row["means"][(row["means"] < 0) | (row["means"] > 1)] if row["is_binary"] else ():
        raise ValueError(f"seqab_bandit: binary means must be from 0 to 1, but one is {mean:.15g}.")
    return np.array(bandit.allocate(**row))


def _effect_variance(
    effects: pa.ChunkedArray, estimate_variances: pa.ChunkedArray, weights: pa.ChunkedArray
) -> pa.Array:
    name = "seqab_effect_variance"
    rows = _rows(name, effects=effects, estimate_variances=estimate_variances, weights=weights)
    return from_floats(np.array([_spread(**row) if row else np.nan for row in rows], np.float64))


def _spread(effects: Floats, estimate_variances: Floats, weights: Floats) -> float:
    for weight in weights[~np.isfinite(weights)]:
        raise ValueError(f"seqab_effect_variance: weights must be finite numbers, but is {weight}.")
    if not weights.any():
        raise ValueError("seqab_effect_variance: weights are all 0. Give each estimate a weight.")
    return float(priors.effect_variance(effects, estimate_variances, weights))


def _rows(function: str, **columns: pa.ChunkedArray) -> Iterator[dict[str, Any] | None]:
    """Each row's checked arguments, with lists as arrays. None for a NULL or an empty list."""
    for row in pa.table(columns).to_pylist():
        if any(value in (None, []) for value in row.values()):
            yield None
            continue
        lists = {name: np.array(x, np.float64) for name, x in row.items() if isinstance(x, list)}
        if len({len(values) for values in lists.values()}) > 1:
            raise ValueError(f"{function}: {', '.join(lists)} must have the same length.")
        for name, value in (row | lists).items():
            check_argument(function, name, np.atleast_1d(value))
        yield row | lists


UDFS: list[tuple[str, Callable[..., pa.Array], list[str], str]] = [
    (
        "seqab_bandit",
        _bandit,
        [*["DOUBLE[]"] * 5, "BOOLEAN", "BOOLEAN", "DOUBLE", "DOUBLE"],
        struct_type(bandit.Allocation._fields) + "[]",
    ),
    ("seqab_effect_variance", _effect_variance, ["DOUBLE[]"] * 3, "DOUBLE"),
]

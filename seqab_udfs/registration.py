"""Turns the SQL functions into Arrow UDFs. Nothing is written to the database."""

from collections.abc import Callable, Container
from functools import cache, wraps
from inspect import signature
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection

from seqab_udfs import __version__, list_functions, plan_functions
from seqab_udfs.arguments import check_argument
from seqab_udfs.arrays import Floats, Integers, blocks, only
from seqab_udfs.columns import (
    from_flags,
    from_floats,
    from_numbers,
    struct_type,
    to_codes,
    to_flags,
    to_floats,
    to_integers,
    to_structs,
)
from seqab_udfs.corrections import check_correction, q_values
from seqab_udfs.functions import FUNCTIONS, Result
from seqab_udfs.sample_ratio import srm_p_value


class Udf(NamedTuple):
    name: str
    function: Callable[..., Any]
    argument_types: list[Any]
    return_type: Any


def register_functions(connection: DuckDBPyConnection) -> None:
    add_functions(connection, registered_names(connection))


def registered_names(connection: DuckDBPyConnection) -> set[str]:
    query = "select function_name from duckdb_functions() where function_name ^@ 'seqab_'"
    return {name for (name,) in connection.execute(query).fetchall()}


def add_functions(connection: DuckDBPyConnection, existing: Container[str] = ()) -> None:
    """A new database can be spared the search of its catalog, which takes longer than this."""
    # DuckDB lets only a function with "special" NULL handling return NULL.
    arrow: dict[str, Any] = {"type": "arrow", "null_handling": "special"}
    for udf in _udfs():
        if udf.name not in existing:
            connection.create_function(*udf, **(arrow if udf.argument_types else {}))


@cache
def _udfs() -> list[Udf]:
    """Every UDF, kept alive for the whole process.

    All connections to a database share its functions, but DuckDB keeps the Python objects only
    until the connection that registered them closes. Calling a freed one crashes the process.
    """
    return [
        Udf("seqab_version", lambda: __version__, [], "VARCHAR"),
        Udf("seqab_q_values", _q_values, ["DOUBLE[]", "VARCHAR"], "DOUBLE[]"),
        Udf("seqab_srm_p_value", _srm_p_value, ["DOUBLE[]", "DOUBLE[]"], "DOUBLE"),
        *(Udf(*udf) for udf in (*plan_functions.UDFS, *list_functions.UDFS)),
        *(_numeric_udf(function, fields) for function, fields in FUNCTIONS.items()),
    ]


def _numeric_udf(function: Callable[..., Result], fields: tuple[str, ...]) -> Udf:
    names = signature(function).parameters
    types = ["BOOLEAN" if name == "variance_guard" else "DOUBLE" for name in names]
    return_type = struct_type(fields) if fields else "DOUBLE"
    return Udf(function.__name__, _on_arrow(function, fields), types, return_type)


def _on_arrow(function: Callable[..., Result], fields: tuple[str, ...]) -> Callable[..., pa.Array]:
    """Add the argument checks and the NULL rules that every numeric function shares."""
    names = list(signature(function).parameters)

    @wraps(function)
    def udf(*columns: pa.ChunkedArray) -> pa.Array:
        is_given = np.all([to_flags(column.is_valid()) for column in columns], axis=0)
        arguments = [to_floats(column) for column in columns]
        for name, values in zip(names, arguments, strict=True):
            check_argument(function.__name__, name, values[is_given])
        is_usable = np.logical_and.reduce(np.isfinite(arguments))
        result = function(*(only(is_usable, values) for values in arguments))
        outputs = only(is_usable, np.atleast_2d(np.asarray(result)))
        return to_structs(outputs, fields) if fields else from_floats(outputs[0])

    return udf


def _q_values(p_values: pa.ChunkedArray, correction: pa.ChunkedArray) -> pa.Array:
    """Each list is one family. A NULL in a list keeps its place and is not counted."""
    lists = p_values.combine_chunks()
    is_given = to_flags(lists.is_valid()) & to_flags(correction.is_valid())
    sizes = to_integers(lists.value_lengths())
    families = np.repeat(np.arange(len(lists)), sizes)
    p = to_floats(lists.flatten())
    check_argument("seqab_q_values", "p_values", p[is_given[families]])
    q = np.full_like(p, np.nan)
    codes, names = to_codes(correction)
    for code in np.unique(codes[is_given]):
        name = names[code].strip().lower()
        check_correction(name)
        rows = np.flatnonzero((codes == code)[families])
        for block in blocks(rows, families[rows]):
            block.write(q, q_values(block.read(p), name))
    offsets = from_numbers(np.cumsum(np.concatenate([[0], sizes]), dtype=np.int32))
    return pa.ListArray.from_arrays(offsets, from_floats(q), mask=from_flags(~is_given))


def _srm_p_value(counts: pa.ChunkedArray, weights: pa.ChunkedArray) -> pa.Array:
    """Each pair of lists is one look, with the arms in the same order in both."""
    is_given = to_flags(counts.is_valid()) & to_flags(weights.is_valid())
    sizes, units = _unnest("counts", counts.filter(from_flags(is_given)))
    weight_sizes, planned = _unnest("weights", weights.filter(from_flags(is_given)))
    for look in np.flatnonzero(sizes != weight_sizes)[:1]:
        raise ValueError(
            f"seqab_srm_p_value: counts has length {sizes[look]}, but weights has length "
            f"{weight_sizes[look]}. Give one of each for every arm."
        )
    p_values = np.full(len(counts), np.nan)
    for size in np.unique(sizes[sizes > 0]):
        in_look = np.repeat(sizes == size, sizes)
        count, weight = (values[in_look].reshape(-1, size) for values in (units, planned))
        if (weight == 0).all(axis=-1).any():
            raise ValueError("seqab_srm_p_value: weights are all 0. Give the planned split.")
        is_usable = np.logical_and.reduce(np.isfinite(count) & np.isfinite(weight), axis=-1)
        rows = np.flatnonzero(is_given)[sizes == size]
        p_values[rows] = only(is_usable, srm_p_value(count, weight))
    return from_floats(p_values)


def _unnest(name: str, column: pa.ChunkedArray) -> tuple[Integers, Floats]:
    """The length of each list of `seqab_srm_p_value`, and their checked values end to end."""
    lists = column.combine_chunks()
    values = to_floats(lists.flatten())
    check_argument("seqab_srm_p_value", name, values)
    return to_integers(lists.value_lengths()), values

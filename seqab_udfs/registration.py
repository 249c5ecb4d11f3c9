"""Turns the SQL functions into Arrow UDFs. Nothing is written to the database."""

from collections.abc import Callable
from functools import cache, wraps
from inspect import signature
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection

from seqab_udfs import __version__
from seqab_udfs.arguments import check_argument
from seqab_udfs.arrays import blocks, only
from seqab_udfs.columns import from_floats, to_codes, to_flags, to_floats
from seqab_udfs.corrections import check_correction, q_values
from seqab_udfs.functions import FUNCTIONS, Result


class Udf(NamedTuple):
    name: str
    function: Callable[..., Any]
    argument_types: list[Any]
    return_type: Any


def register_functions(connection: DuckDBPyConnection) -> None:
    query = "select function_name from duckdb_functions() where function_name ^@ 'seqab_'"
    existing = {name for (name,) in connection.execute(query).fetchall()}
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
        *(_numeric_udf(function, fields) for function, fields in FUNCTIONS.items()),
    ]


def _numeric_udf(function: Callable[..., Result], fields: tuple[str, ...]) -> Udf:
    names = signature(function).parameters
    types = ["BOOLEAN" if name == "variance_guard" else "DOUBLE" for name in names]
    struct = ", ".join(f"{field} DOUBLE" for field in fields)
    return_type = f"STRUCT({struct})" if fields else "DOUBLE"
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
        arrays = [from_floats(values) for values in outputs]
        if not fields:
            return arrays[0]
        is_null = pa.array(~np.isfinite(outputs).any(axis=0))
        return pa.StructArray.from_arrays(arrays, names=fields, mask=is_null)

    return udf


def _q_values(p_values: pa.ChunkedArray, correction: pa.ChunkedArray) -> pa.Array:
    """Each list is one family. A NULL in a list keeps its place and is not counted."""
    lists = p_values.combine_chunks()
    is_given = to_flags(lists.is_valid()) & to_flags(correction.is_valid())
    sizes = lists.value_lengths().fill_null(0).to_numpy()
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
    offsets = pa.array(np.concatenate([[0], np.cumsum(sizes)]), pa.int32())
    return pa.ListArray.from_arrays(offsets, from_floats(q), mask=pa.array(~is_given))

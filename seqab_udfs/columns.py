"""Between Arrow, where an undefined value is NULL, and numpy, where it is NaN.

Numbers cross as buffers. Arrow's own `to_numpy`, `array` and `scalar` import pandas wherever it is
installed, which takes longer than the statistics of most runs.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from seqab_udfs.arrays import Flags, Floats, Integers, Texts, floats


def _joined(column: pa.ChunkedArray) -> pa.Array:
    return column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column


def _numbers(column: pa.ChunkedArray, dtype: type[np.number[Any]], null: float) -> NDArray[Any]:
    array = _joined(column.cast(pa.from_numpy_dtype(dtype), safe=False))
    stored = np.frombuffer(array.buffers()[1] or b"", dtype, array.offset + len(array))
    values = stored[array.offset :]
    return np.where(to_flags(array.is_valid()), values, null) if array.null_count else values


def to_floats(column: pa.ChunkedArray) -> Floats:
    return _numbers(column, np.float64, np.nan)


def to_integers(column: pa.ChunkedArray) -> Integers:
    """NULL is 0."""
    return _numbers(column, np.int64, 0)


def to_ranks(column: pa.ChunkedArray) -> Integers:
    """Each value's place among the distinct ones, from 0."""
    return to_integers(pc.rank(_joined(column), tiebreaker="dense")) - 1


def to_flags(column: pa.ChunkedArray) -> Flags:
    return _numbers(column.cast(pa.bool_()), np.int8, 0).astype(np.bool_)


def to_codes(column: pa.ChunkedArray) -> tuple[Integers, Texts]:
    """A text column as numbers, and the text that each number stands for."""
    encoded = _joined(column.cast(pa.large_string())).dictionary_encode("encode")
    return to_integers(encoded.indices), np.array(encoded.dictionary.to_pylist(), dtype=object)


def to_texts(column: pa.ChunkedArray) -> Texts:
    codes, labels = to_codes(column)
    return labels[codes]


def group_ids(keys: Iterable[Integers]) -> Integers:
    """A number from 0 up for each distinct combination of non-negative keys."""
    ids = np.zeros(1, dtype=np.int64)
    for key in keys:
        # Renumbering at each step keeps the product from overflowing.
        combined = from_numbers(ids * (key.max(initial=0) + 1) + key)
        ids = to_integers(combined.dictionary_encode().indices)
    return ids


def from_numbers(values: NDArray[Any]) -> pa.Array:
    """Of the same type, and NULL where a value is not finite."""
    is_valid = np.isfinite(values)
    # pyarrow 17 takes an array with such flags for one with NULLs, and refuses it as offsets.
    flags = None if is_valid.all() else pa.py_buffer(np.packbits(is_valid, bitorder="little"))
    buffers = [flags, pa.py_buffer(np.ascontiguousarray(values))]
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), buffers)


def from_floats(values: Floats) -> pa.Array:
    return from_numbers(floats(values))


def from_flags(values: Flags) -> pa.Array:
    return from_numbers(values.astype(np.int8)).cast(pa.bool_())


def to_structs(columns: Floats, fields: tuple[str, ...]) -> pa.Array:
    """A struct for each row, NULL where all its fields are."""
    is_null = from_flags(~np.logical_or.reduce(np.isfinite(columns)))
    return pa.StructArray.from_arrays(map(from_floats, columns), names=fields, mask=is_null)


def struct_type(fields: tuple[str, ...]) -> str:
    return f"STRUCT({', '.join(f'{field} DOUBLE' for field in fields)})"

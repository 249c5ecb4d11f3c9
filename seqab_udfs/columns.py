"""Between Arrow, where an undefined value is NULL, and numpy, where it is NaN."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from seqab_udfs.arrays import Flags, Floats, Integers, Texts, floats


def to_floats(column: pa.ChunkedArray) -> Floats:
    return floats(column.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False))


def to_flags(column: pa.ChunkedArray) -> Flags:
    filled = column.cast(pa.bool_()).fill_null(False)
    return np.asarray(filled.to_numpy(zero_copy_only=False), dtype=np.bool_)


def to_codes(column: pa.ChunkedArray) -> tuple[Integers, Texts]:
    """A text column as numbers, and the text that each number stands for."""
    encoded = column.cast(pa.large_string()).combine_chunks().dictionary_encode("encode")
    labels = encoded.dictionary.to_numpy(zero_copy_only=False)
    return encoded.indices.to_numpy().astype(np.int64), labels


def to_texts(column: pa.ChunkedArray) -> Texts:
    codes, labels = to_codes(column)
    return labels[codes]


def group_ids(keys: Iterable[Integers]) -> Integers:
    """A number from 0 up for each distinct combination of non-negative keys."""
    ids = np.zeros(1, dtype=np.int64)
    for key in keys:
        # Renumbering at each step keeps the product from overflowing.
        combined = pa.array(ids * (key.max(initial=0) + 1) + key)
        ids = combined.dictionary_encode().indices.to_numpy().astype(np.int64)
    return ids


def from_floats(values: Floats) -> pa.Array:
    return pa.array(values, type=pa.float64(), mask=~np.isfinite(values))


def to_structs(columns: Floats, fields: tuple[str, ...]) -> pa.Array:
    """A struct for each row, NULL where all its fields are."""
    is_null = pa.array(~np.isfinite(columns).any(axis=0))
    return pa.StructArray.from_arrays(map(from_floats, columns), names=fields, mask=is_null)


def struct_type(fields: tuple[str, ...]) -> str:
    return f"STRUCT({', '.join(f'{field} DOUBLE' for field in fields)})"

"""Any kind of frame as an Arrow table of plain types, and results as that kind of frame."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime
from typing import Any

import narwhals.stable.v2 as nw
import pyarrow as pa
import pyarrow.compute as pc

from seqab.errors import SeqabError
from seqab_files.options import listed
from seqab_files.sql import folded, tidy_name

KINDS = ("arrow", "pandas", "polars")
_UNCONVERTIBLE = (pa.ArrowException, OverflowError, TypeError, ValueError)


def kind_of(data: object) -> str | None:
    """One of KINDS, or None for what is no such frame."""
    if nw.dependencies.is_pandas_dataframe(data):
        return "pandas"
    if nw.dependencies.is_polars_dataframe(data) or nw.dependencies.is_polars_lazyframe(data):
        return "polars"
    return "arrow" if isinstance(data, pa.Table) else None


def from_arrow(table: pa.Table, kind: str) -> Any:
    return table if kind == "arrow" else nw.from_arrow(table, backend=kind).to_native()  # type: ignore[arg-type]


def to_arrow(data: Any, name: str) -> pa.Table:
    """`name` is what a message calls it. NaN becomes a missing value, and every time is in UTC."""
    if kind_of(data) == "pandas":
        columns = _of_pandas(data)
    elif isinstance(data, list | tuple) and all(isinstance(row, Mapping) for row in data):
        names = dict.fromkeys(key for row in data for key in row)
        columns = [(str(key), _of_objects([row.get(key) for row in data])) for key in names]
    else:
        table = _of_other_frame(data, name)
        columns = list(zip(table.column_names, table.columns, strict=True))

    # As in a file, a column with no name is left out.
    columns = [(label, column) for label, column in columns if tidy_name(label)]
    counts = Counter(folded(tidy_name(label)) for label, _ in columns)
    if repeated := [label for label, _ in columns if counts[folded(tidy_name(label))] > 1]:
        raise SeqabError(
            f"{name} has columns with one name, in any letter case: {listed(repeated)}. Rename one."
        )
    return pa.table({label: _plain(column) for label, column in columns})


def refuse_rounded_ids(table: pa.Table, ids: Collection[str], name: str) -> None:
    """pandas makes floats of ids with a gap, and large ones then match no other table's."""
    for label, column in zip(table.column_names, table.columns, strict=True):
        if folded(label) in map(folded, ids) and pa.types.is_floating(column.type):
            exact = 2**53 if pa.types.is_float64(column.type) else 2**24
            if (pc.max(pc.abs(column)).as_py() or 0) > exact:
                raise SeqabError(
                    f'{name} holds the ids of "{label}" as floats, which have lost their last'
                    " digits. Load that column again, as integers or as text."
                )


def _of_other_frame(data: Any, name: str) -> pa.Table:
    try:
        if isinstance(data, pa.Table | pa.RecordBatch | pa.RecordBatchReader):
            return pa.table(data)
        frame = nw.from_native(data, pass_through=True)
        frame = frame.collect() if isinstance(frame, nw.LazyFrame) else frame
        if isinstance(frame, nw.DataFrame):
            return frame.to_arrow()
    # A lazy frame runs its query only now, and each library has errors of its own.
    except Exception as error:
        cause = str(error).partition("\n")[0]
        raise SeqabError(
            f"{name} cannot be read: {cause}. Correct its query, or cast or drop that column."
        ) from error
    raise SeqabError(
        f"{name} is a {type(data).__name__}. Give a pandas or polars frame, an Arrow table,"
        " a DuckDB relation, a list of dicts, or the path of a file."
    )


def _of_pandas(frame: Any) -> list[tuple[str, Any]]:
    """Its index comes first, unless that only numbers the rows or repeats a column."""
    columns = [(_label(label), column) for label, column in frame.items()]
    taken = {folded(label) for label, _ in columns}
    levels = []
    for number, label in enumerate(frame.index.names):
        level = frame.index.get_level_values(number)
        if label is not None or level.dtype.kind not in "iu":
            name = f"index_{number}" if label is None else _label(label)
            levels += [] if folded(name) in taken else [(name, level.to_series())]
    return [(label, _of_series(column)) for label, column in levels + columns]


def _label(label: object) -> str:
    """An aggregation gives a column a name of several levels."""
    return "_".join(filter(None, map(str, label))) if isinstance(label, tuple) else str(label)


def _of_series(series: Any) -> pa.Array | pa.ChunkedArray:
    if hasattr(series, "sparse"):
        series = series.sparse.to_dense()
    if series.dtype.name.startswith("period"):
        series = series.dt.start_time
    if series.dtype != object:
        try:
            column = pa.array(series, from_pandas=True)
            if not isinstance(getattr(column.type, "value_type", column.type), pa.ExtensionType):
                return column
        except _UNCONVERTIBLE:
            pass
    return _of_objects(series.tolist())


def _of_objects(values: Sequence[object]) -> pa.Array | pa.ChunkedArray:
    """Values of several types become text, which is read as a file's would be."""
    try:
        column = pa.array(values, from_pandas=True)
        # Arrow would cut a time that follows a date down to its day, and take a number for one.
        is_time = pa.types.is_temporal(column.type)
        if not is_time or len({_time_type(x) for x in values if not _is_missing(x)}) == 1:
            return column
    except _UNCONVERTIBLE:
        pass
    return pa.array([None if _is_missing(x) else str(x) for x in values], pa.large_string())


def _time_type(value: object) -> type | None:
    return next((kind for kind in (datetime, date) if isinstance(value, kind)), None)


def _is_missing(value: object) -> bool:
    is_nan = isinstance(value, float) and math.isnan(value)
    return value is None or is_nan or type(value).__name__ in ("NAType", "NaTType")


def _plain(column: pa.Array | pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
    kind = column.type
    if pa.types.is_dictionary(kind) and "string" not in str(kind.value_type):
        return _plain(column.cast(kind.value_type))
    if pa.types.is_null(kind):
        return column.cast(pa.string())
    if pa.types.is_timestamp(kind):
        return column.cast(pa.timestamp("us"), safe=False)
    if pa.types.is_floating(kind):
        column = column.cast(pa.float32()) if pa.types.is_float16(kind) else column
        is_nan = pc.is_nan(column)
        return pc.if_else(is_nan, None, column) if pc.any(is_nan).as_py() else column
    return column

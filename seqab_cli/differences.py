"""How one public table differs from another that should be the same."""

import math
from typing import Any

import pyarrow as pa

Row = dict[str, Any]

# Between them these tell apart the rows of any public table.
_KEYS = (
    *("experiment_id", "metric_id", "segment", "segment_value", "arm", "other_arm", "stratum"),
    *("look_at", "message"),
)


def difference(found: pa.Table, expected: pa.Table) -> str | None:
    """The first one, in words. Engines add floats in different orders, so nine digits count."""
    if found.column_names != expected.column_names:
        return f"DIFFERS: its columns are {', '.join(found.column_names)}"
    rows, wanted = _by_key(found), _by_key(expected)
    for key in sorted(rows.keys() ^ wanted.keys()):
        return f"DIFFERS: it {'lacks the' if key in wanted else 'has a'} row for {key}"
    if found.num_rows != expected.num_rows:
        return f"DIFFERS: it has {found.num_rows:,} rows, and DuckDB {expected.num_rows:,}"
    faults = [
        f"{column} is {rows[key][column]}, and on DuckDB {value}, for {key}"
        for key, row in wanted.items()
        for column, value in row.items()
        if not _is_same(rows[key][column], value)
    ]
    return f"DIFFERS in {len(faults):,} cells: {faults[0]}" if faults else None


def _by_key(table: pa.Table) -> dict[str, Row]:
    names = [name for name in _KEYS if name in table.column_names]
    return {", ".join(str(row[name]) for name in names): row for row in table.to_pylist()}


def _is_same(found: object, expected: object) -> bool:
    if isinstance(found, float) and isinstance(expected, float):
        return math.isclose(found, expected, rel_tol=1e-9, abs_tol=1e-12)
    return found == expected

"""Reads JSON lines, or an array of objects. A nested field becomes a column, such as `user.id`."""

import json
import re
from collections.abc import Iterator
from glob import escape
from pathlib import Path
from typing import Any

import duckdb

from seqab_files.options import FileError
from seqab_files.sql import literal, replaced

# An object with more keys is a map, and stays text.
_MOST_NESTED_KEYS = 200


def first_line(lines: list[str]) -> int | None:
    """Where the JSON starts, under any comments. None if the lines are no JSON."""
    place = next((i for i, x in enumerate(lines) if not x.startswith(("#", "//", "```"))), 0)
    start = "".join(lines[place : place + 3])
    is_json = re.match(r'[ \t]*\{[ \t]*"[^\n]*"[ \t]*:|\s*\[\s*\{\s*"', start)
    return place if is_json else None


def relation(name: str, path: Path, connection: duckdb.DuckDBPyConnection) -> tuple[str, list[str]]:
    """With a text column for each field that any row has, and those fields' names."""
    form = "array" if _is_array(path) else "newline_delimited"
    rows = (
        f"read_json_objects({literal(escape(str(path)))}, format = '{form}',"
        " hive_partitioning = false)"
    )
    ((structure, count),) = connection.sql(
        f"select json_group_structure(json), count(*) from {rows}"
    ).fetchall()
    try:
        shape = json.loads(structure)
    except RecursionError:
        raise FileError(f"{name} has objects nested too deeply. Export it without them.") from None
    if not isinstance(shape, dict):
        raise FileError(f"{name} cannot be read: {first_fault(path) or 'a row is no object.'}")
    is_nested = all(isinstance(field, dict | list) for field in shape.values())
    if count == 1 and (is_nested or "[{" in structure):
        raise FileError(
            f"{name} is not a table: it is one JSON object. Export it with an object on each line."
        )
    fields = dict(_fields(shape, ()))
    pointers = ", ".join(literal(_pointer(keys)) for keys in fields)
    cells = ", ".join(_cell(f"texts[{n}]", kind) for n, kind in enumerate(fields.values(), 1))
    texts = f"select json_extract_string(json, [{pointers}]) as texts from {rows}"
    return f"(select {cells} from ({texts}))", [".".join(keys) for keys in fields]


def first_fault(path: Path) -> str | None:
    """In words, the first line that is no object."""
    if _is_array(path):
        return "it is not a whole JSON array of objects. Export it again."
    with path.open(encoding="utf-8") as file:
        for line in file:
            try:
                if isinstance(json.loads(line), dict):
                    continue
            except (ValueError, RecursionError):
                pass
            row = line.rstrip()[:100]
            return f"the line '{row}' is not one whole JSON object. Correct or remove it."
    return None


def _is_array(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4096).lstrip().startswith(b"[")


def _fields(shape: dict[str, Any], above: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Any]]:
    for key, kind in shape.items():
        if isinstance(kind, dict) and 0 < len(kind) <= _MOST_NESTED_KEYS and len(above) < 10:
            yield from _fields(kind, (*above, key))
        else:
            yield (*above, key), kind


def _pointer(keys: tuple[str, ...]) -> str:
    """RFC 6901."""
    return "".join("/" + key.replace("~", "~0").replace("/", "~1") for key in keys)


def _cell(text: str, kind: object) -> str:
    """A fourth decimal keeps the number 1.744 from being taken for 1744."""
    return replaced(text, r"^(-?\d+\.\d{3})$", r"\10") if kind == "DOUBLE" else text

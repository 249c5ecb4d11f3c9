"""Reads the files that `seqab.run` is given, with a type for each column that shows one."""

from collections.abc import Collection
from pathlib import Path

from seqab.analysis import labels
from seqab.analysis.profiles import profile
from seqab.errors import SeqabError
from seqab.inputs.paths import Paths
from seqab_files import loading, typed
from seqab_files.options import FileError, NoRows, Options
from seqab_files.sql import folded, known, matches, parquet_relation
from seqab_files.table import Column, Table
from seqab_files.unpack import new_file

# The package's own columns, as the starter project reads them.
_KINDS = {
    "unit_id": "ids",
    **dict.fromkeys(["experiment_id", "arm", "event_name"], "names"),
    **dict.fromkeys(["exposed_at", "event_at", "look_at"], "times"),
}


def relation(paths: Paths, roles: dict[str, str], scratch: Path, may_be_bare: bool) -> str | None:
    """`roles` has the kind of each column that the caller knows, such as a source's ids.

    With `may_be_bare`, a file may have one column, and files with no rows give None.
    """
    kinds = _KINDS | {folded(name): kind for name, kind in roles.items()}
    try:
        with loading.load(paths, Options(), may_be_a_list=may_be_bare) as cells:
            columns: dict[str, list[str]] = {kind: [] for kind in (*typed.READERS, "text")}
            for column in cells.columns:
                columns[kinds.get(folded(column.name)) or _kind(cells, column)].append(column.name)
            del columns["text"]
            typed.write(cells, columns, copy := new_file(scratch))
    except FileError as error:
        if may_be_bare and isinstance(error, NoRows):
            return None
        fix = " Read the file into a frame yourself, and pass that." if error.option else ""
        raise SeqabError(f"{error}{fix}") from None
    return parquet_relation(copy)


def as_text(names: Collection[str]) -> dict[str, str]:
    return dict.fromkeys(names, "text")


def _kind(cells: Table, column: Column) -> str:
    """So that a filter can say `amount > 5`, `is_test = 1` or `not is_test`."""
    found, cell = profile(cells, column), known(column.sql)
    kind = "numbers" if found.kind == "flags" and found.errors else found.kind
    if kind == "numbers" and labels.label_of(cells, column) == labels.IP_ADDRESSES:
        return "text"
    if kind not in ("flags", "numbers", "times"):
        return "text"
    is_code, is_number = cells.row(f"""
        select bool_or({matches(cell, "0[0-9]+")}), bool_and({matches(cell, "[01.,]+")}) from cells
    """)
    return "text" if is_code else "numbers" if is_number else kind

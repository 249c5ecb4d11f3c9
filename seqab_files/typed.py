"""Writes files as one typed Parquet file, which is kept until they change."""

import hashlib
import json
import shutil
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict
from glob import escape
from pathlib import Path

from seqab_files import ids, numbers, times
from seqab_files.loading import load
from seqab_files.options import CHOICES, ENCODINGS, FileError, Options, is_encoding, listed
from seqab_files.sql import folded, literal, parquet_relation, quoted
from seqab_files.table import Column, Table
from seqab_files.unpack import is_hidden, new_file
from seqab_udfs import __version__

# The names of the columns of each kind. Any other column stays text.
Kinds = Mapping[str, Sequence[str]]

READERS: dict[str, Callable[[Table, Column], str]] = {
    "ids": ids.read_ids,
    "names": ids.read_names,
    "times": times.read_times,
    "numbers": numbers.read_numbers,
    "flags": numbers.read_flags,
}
# What a reader would make of the text of a frame's typed column.
_FROM_TYPE = {
    ("ids", "integer"): "cast({} as bigint)",
    ("times", "time"): "{}",
    ("flags", "boolean"): "{}",
    **{("flags", type): "{} = 1" for type in ("integer", "number")},
    **{("numbers", type): "cast({} as double)" for type in ("integer", "number")},
}


def find_files(place: Path) -> list[Path]:
    """The files in this folder, or the one of this name with any extension."""
    found = _called(place)
    if len(found) > 1:
        raise FileError(
            f"{listed(found)} have the same name. Remove the one that you have replaced, or to read"
            f" them all as one, move them into a folder {place}."
        )
    if found and found[0].is_dir():
        found = sorted(p for p in found[0].iterdir() if p.is_file() and not is_hidden(p.name))
    if not found:
        raise FileError(f"There is no file {place}.csv, and none of that name in another format.")
    return found


def _called(place: Path) -> list[Path]:
    with_extension = sorted(place.parent.glob(f"{escape(place.name)}.*"))
    return [place, *with_extension] if place.exists() else with_extension


def _project(given: str | None) -> Path:
    """A few of dbt's commands move into the project, so that a relative path is no longer right."""
    folder = Path(given or ".")
    is_there = (folder / "dbt_project.yml").is_file() and not folder.samefile(".")
    return folder if is_there else Path()


def _located(place: Path, project: Path) -> Path:
    """In the project, or else in the folder from which dbt was started."""
    return place if not _called(project / place) and _called(place) else project / place


def kept_path(cache: Path, paths: Sequence[Path], kinds: Kinds, options: Options) -> Path:
    files = sorted((path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in paths)
    reading = [sorted(item for item in kinds.items() if item[1]), asdict(options)]
    return cache / _hash([__version__, files]) / f"{_hash(reading)}.parquet"


def query(table: Table, kinds: Kinds, columns: Iterable[Column]) -> str:
    """A listed column that the file lacks is left for the package to ask for, or to do without."""
    kind_of = {folded(name): kind for kind, names in kinds.items() for name in names}
    cells = (
        f"{read(table, column, kind_of.get(folded(column.name)))} as {quoted(column.name)}"
        for column in dict.fromkeys(columns)
    )
    return f"select {', '.join(cells)} from cells"


def read(table: Table, column: Column, kind: str | None) -> str:
    if not kind:
        return column.value
    if short_cut := _FROM_TYPE.get((kind, column.type)):
        return short_cut.format(column.value)
    return READERS[kind](table, column)


def write(table: Table, kinds: Kinds, target: Path) -> None:
    rows = query(table, kinds, table.columns)
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = new_file(target.parent)
    table.row(f"copy ({rows}) to {literal(draft)} (format parquet)")
    target.with_suffix(".json").write_text(json.dumps(table.notes))
    draft.replace(target)


def seqab_read_files(request: str) -> str:
    """The macro read_files calls this. It answers with a `relation` and `notes`, or an `error`."""
    asked = json.loads(request)
    try:
        kinds, options = _arguments(asked["arguments"])
        project = _project(asked.get("project"))
        paths = find_files(_located(Path(asked["place"]), project))
        cache = cache_of(project / asked["target"], asked["place"])
        target = kept_path(cache, paths, kinds, options)
        if not target.exists():
            # Only copies of the files as they were. Another model may read them in another way.
            for outdated in set(target.parents[1].glob("*")) - {target.parent}:
                shutil.rmtree(outdated, ignore_errors=True)
            with load(paths, options) as table:
                write(table, kinds, target)
    except FileError as error:
        fixes = " or ".join(f"{error.option}={choice!r}" for choice in error.choices)
        return json.dumps({"error": f"{error} Give read_files {fixes}." if fixes else str(error)})
    except OSError as error:
        return json.dumps({"error": str(error)})
    notes = json.loads(target.with_suffix(".json").read_text())
    return json.dumps({"relation": parquet_relation(target), "notes": notes})


def cache_of(dbt_target: Path, place: str) -> Path:
    return dbt_target / "seqab_files" / _hash(place)


def _hash(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


def _arguments(given: dict[str, object]) -> tuple[Kinds, Options]:
    known = [*READERS, *asdict(Options())]
    kinds, options = {}, {}
    for name, value in given.items():
        if name not in known:
            raise FileError(f'read_files has no argument "{name}". It takes {listed(known)}.')
        if name in CHOICES and value not in CHOICES[name]:
            raise FileError(f'"{value}" is not a choice for {name}.', name)
        if name == "encoding" and not is_encoding(value):
            raise FileError(f'The encoding "{value}" is not known. Give read_files {ENCODINGS}.')
        if name in READERS:
            kinds[name] = [str(item) for item in (value if isinstance(value, list) else [value])]
        else:
            options[name] = str(value)
    if "sheet" in options and options.get("arm_from") == "sheet":
        raise FileError("With arm_from='sheet', read_files reads every sheet. Leave sheet out.")
    return kinds, Options(**options)

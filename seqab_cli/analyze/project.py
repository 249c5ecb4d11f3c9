"""Writes the project in a temporary folder, runs it there, and can keep a copy."""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import duckdb

from seqab_cli import scaffold
from seqab_cli.analyze import models, shapes
from seqab_cli.analyze.columns import Columns
from seqab_cli.analyze.design import Design, Input
from seqab_cli.analyze.request import Request
from seqab_cli.errors import UserError
from seqab_files import table, typed
from seqab_files.options import Options
from seqab_files.unpack import is_hidden

DATABASE = "results.duckdb"


def write(folder: Path, request: Request, options: Options, say: Callable[[str], None]) -> None:
    with ExitStack() as stack:
        first, events = (
            Columns(stack.enter_context(table.load(paths, options)), say) if paths else None
            for paths in (request.files, request.events)
        )
        assert first
        design = shapes.design(request, first, events)
        copies = [_add_data(folder, each) for each in design.inputs]
        for each in design.inputs:
            for note in each.table.notes:
                say(note)
    end = _end(design, copies[0], copies[-1])
    if request.units:
        _refuse_unusable_totals(design.inputs[0], copies[0])
    texts = models.models(design, request, end)
    scaffold.write(folder, scaffold.analysis_files(texts, models.variables(design, request, end)))


def _add_data(folder: Path, files: Input) -> Path:
    """Links to the files, and their typed copy where the model will look for it."""
    (folder / files.place).mkdir(parents=True)
    links = []
    for number, path in enumerate(files.paths):
        link = folder / files.place / path.name
        if link.exists() or is_hidden(path.name):
            link = link.with_name(f"{number}_{path.name}")
        try:
            link.symlink_to(path.resolve())
        except OSError:
            shutil.copy2(path, link)
        links.append(link)
    cache = typed.cache_of(folder / "target", files.place)
    copy = typed.kept_path(cache, links, files.kinds, files.table.options)
    typed.write(files.table, files.kinds, copy)
    return copy


def _end(design: Design, first: Path, last: Path) -> date:
    """The day after the last row. Rows with no time are put on yesterday."""
    today = datetime.now(UTC).date()
    days = [
        f"select try_cast({table.quoted(files.columns[role][0].name)} as date) as day"
        f" from {table.parquet_relation(copy)}"
        for files, copy, role in [
            (design.inputs[0], first, "exposed_at"),
            (design.inputs[-1], last, "event_at"),
        ]
        if role in files.columns
    ]
    if not days:
        return today
    query = f"select max(day) from ({' union all '.join(days)}) where day <= ?"
    with duckdb.connect() as connection:
        ((latest,),) = connection.execute(query, [today]).fetchall()
    return latest + timedelta(days=1) if latest else today


def _refuse_unusable_totals(files: Input, copy: Path) -> None:
    """One row of totals is many units, so it is not dropped as a unit's row would be."""
    for role, cast, what in [("arm", "varchar", "arm"), ("exposed_at", "date", "readable day")]:
        if role in files.columns:
            cell, units = (table.quoted(files.columns[x][0].name) for x in (role, "new_units"))
            query = f"""
                select count(*) from {table.parquet_relation(copy)}
                where try_cast({cell} as {cast}) is null and {units} > 0
            """
            with duckdb.connect() as connection:
                ((rows,),) = connection.execute(query).fetchall()
            if rows:
                raise UserError(
                    f"{rows} row(s) of {files.table.name} have units but no {what}. Fill that in,"
                    " or remove them."
                )


def run(folder: Path) -> Iterator[tuple[int, int]]:
    """Yields how many models are done, and how many there are."""
    # The user's dbt settings are for other projects.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("DBT_")}
    start = "from dbt.cli.main import cli; cli()"
    flags = "--log-format json --log-level-file none --no-write-json --no-partial-parse"
    errors, done = [], 0
    with subprocess.Popen(
        [sys.executable, "-P", "-c", start, "run", *flags.split()],
        cwd=folder,
        env=environment | {"DO_NOT_TRACK": "1", "PYTHONUTF8": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        last_line = ""
        for line in process.stdout or ():
            if not line.startswith('{"'):
                last_line = line
            elif (event := json.loads(line))["info"]["name"] == "LogModelResult":
                yield (done := done + 1), event["data"]["total"]
            elif event["info"]["name"] in ("RunResultError", "MainEncounteredError"):
                errors.append(event["info"]["msg"])
    if process.returncode:
        cause = " ".join((errors[0] if errors else last_line).split())
        raise UserError(f"dbt stopped: {cause or 'it was killed, perhaps for lack of memory.'}")


def check_free(directory: Path) -> None:
    if directory.is_symlink() or (directory.exists() and any(directory.iterdir())):
        raise UserError(f"--project {directory} already exists. Choose a new or empty directory.")


def keep(folder: Path, directory: Path) -> None:
    """With copies of the data in place of the links."""
    check_free(directory)
    shutil.copytree(
        folder,
        directory,
        ignore=lambda parent, names: ["target", "logs"] if Path(parent) == folder else [],
        dirs_exist_ok=True,
    )

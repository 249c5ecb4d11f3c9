"""Writes an analysis as a dbt project, with a copy of its rows and its results."""

import os
import shutil
from dataclasses import asdict
from datetime import date
from pathlib import Path

import duckdb

from seqab.analysis import models
from seqab.analysis.design import Design, Input
from seqab.analysis.request import Request
from seqab.analysis.spelling import Spelling
from seqab.errors import SeqabError
from seqab.outputs import check_writable
from seqab.runner.workspace import ArrowTables
from seqab.scaffold import files as scaffold
from seqab.scaffold.jinja_text import sql_literal, sql_name, string
from seqab_files.database import create_table
from seqab_files.unpack import is_hidden


def check_free(folder: Path, spelling: Spelling) -> None:
    if not os.path.isfile(folder):  # noqa: PTH113, since Path.is_file raises in a closed folder.
        check_writable(folder, spelling.name("project"), is_folder=True)
    if folder.is_symlink() or folder.is_file() or (folder.exists() and any(folder.iterdir())):
        raise SeqabError(
            f"{spelling.name('project')} {folder} already exists. Choose a new or empty directory."
        )


def write(folder: Path, design: Design, request: Request, end: date, tables: ArrowTables) -> None:
    check_free(folder, request.spelling)
    sql = _ModelSql()
    above = "-- Every file in {} is read, so you can add to them or replace them.\n"
    texts = {
        x.model: above.format(x.place) + models.of_input(x, design, sql) for x in design.inputs
    }
    texts |= models.derived(design, request, end, sql)
    scaffold.write(folder, scaffold.analysis_files(texts, models.variables(design, request, end)))
    for each in design.inputs:
        _copy_rows(each, folder / each.place)
    with duckdb.connect(folder / "results.duckdb") as connection:
        for name, rows in tables.items():
            create_table(connection, f"seqab_{name}", rows)


class _ModelSql:
    """Spells a model for dbt."""

    def literal(self, text: str) -> str:
        return sql_literal(text)

    def name(self, text: str) -> str:
        return sql_name(text)

    def ref(self, model: str) -> str:
        return f"{{{{ ref('{model}') }}}}"

    def macro(self, name: str, *models: str) -> str:
        refs = ", ".join(f"ref('{model}')" for model in models)
        return f"{{{{ seqab.{name}({refs}) }}}}"

    def rows(self, files: Input) -> str:
        arguments = [f"'{files.place}'"]
        arguments += [
            f"{kind}=[{', '.join(map(string, names))}]" for kind, names in files.kinds.items()
        ]
        options = asdict(files.table.options)
        arguments += [f"{name}={string(value)}" for name, value in options.items() if value]
        return "{{ seqab.read_files(\n    " + ",\n    ".join(arguments) + "\n) }}"


def _copy_rows(files: Input, place: Path) -> None:
    place.mkdir(parents=True)
    if not isinstance(files.rows, tuple):
        with duckdb.connect() as connection:
            connection.from_arrow(files.rows).to_parquet(str(place / "rows.parquet"))
        return
    for number, path in enumerate(files.rows):
        copy = place / path.name
        if copy.exists() or is_hidden(path.name):
            copy = copy.with_name(f"{number}_{path.name}")
        shutil.copy2(path, copy)

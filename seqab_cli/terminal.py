"""Decisions and overall results as text."""

import sys
from itertools import groupby
from operator import itemgetter

from rich import box
from rich.console import Console
from rich.table import Column, Table

from seqab_cli import words
from seqab_cli.tables import Row, Tables

TABLES = ("decisions", "results", "diagnostics")


def show(tables: Tables) -> None:
    # Names are text, never markup. A pipe gets whole lines.
    width = None if sys.stdout.isatty() else 200
    console = Console(markup=False, emoji=False, highlight=False, width=width)
    overall = (row for row in tables["results"] if row["segment"] == "all")
    for experiment, rows in groupby(overall, itemgetter("experiment_id")):
        console.print(words.printable(experiment), style="bold underline")
        for decision in tables["decisions"]:
            if decision["experiment_id"] == experiment:
                console.print(words.printable(decision["summary"]), soft_wrap=True)
        console.print(_table(list(rows)))
    for problem in tables["diagnostics"]:
        console.print(
            words.printable(f"{problem['severity']}: {problem['message']}"), soft_wrap=True
        )


def _table(rows: list[Row]) -> Table:
    headers = ("metric", "arm", "lift", "interval", "q", "verdict")
    columns = (
        Column(header, justify="right" if header in ("lift", "q") else "left", overflow="fold")
        for header in headers
    )
    table = Table(*columns, box=box.SIMPLE_HEAD, pad_edge=False)
    for row in rows:
        names = (words.printable(words.metric(row)), words.printable(row["arm"]))
        numbers = (words.change(row), words.interval(row), words.probability(row["q_value"]))
        table.add_row(*names, *numbers, row["verdict"].replace("_", " "))
    return table

"""What `seqab results` prints: one experiment in full, all of them, or a summary of many."""

import shutil
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import click
from rich.cells import cell_len, set_cell_size

from seqab.display import text, words
from seqab.display.experiments import Experiment, alike, by_name
from seqab.display.tables import Row, Tables

_NEEDS_ATTENTION = ("invalid", "roll_back", "review", "ship")
_MOST_LISTED, _MOST_PROBLEMS = 20, 10


def show(tables: Tables, shows_all: bool, is_filtered: bool) -> None:
    experiments = by_name(tables)
    if len(experiments) == 1:
        lines = [*_details(experiments[0]), "", *_problems(tables["diagnostics"], shows_all)]
    elif sys.stdout.isatty() and not (shows_all or is_filtered) and _overflows(experiments, tables):
        lines = list(_summary(experiments, tables))
    else:
        lines = list(_everything(experiments, tables, shows_all))
    click.echo("\n".join(lines).rstrip("\n"))


def _overflows(experiments: list[Experiment], tables: Tables) -> bool:
    height = shutil.get_terminal_size().lines
    return next(islice(_everything(experiments, tables, False), height, None), None) is not None


def _everything(experiments: list[Experiment], tables: Tables, shows_all: bool) -> Iterator[str]:
    for experiment in experiments:
        if rows := experiment.rows("results", segment="all"):
            yield from [text.title(experiment), *text.sentences(experiment), ""]
            yield from [*text.results(rows, has_details=False).lines(), ""]
    yield from _problems(tables["diagnostics"], shows_all)


def _details(experiment: Experiment) -> list[str]:
    return [text.title(experiment), *text.sentences(experiment), "", *text.numbers(experiment)]


def _summary(experiments: list[Experiment], tables: Tables) -> Iterator[str]:
    width = shutil.get_terminal_size().columns
    counts = Counter(row["decision"] for each in experiments for row in each.decisions[:1])
    rows = [
        [label, words.count(counts[name]), f"--decision {name}"]
        for name, label in words.DECISIONS.items()
        if counts[name]
    ]
    if without := len(experiments) - counts.total():
        rows.append(["  No results", words.count(without), ""])
    yield from [f"{len(experiments):,} experiments, each under its most pressing decision:", ""]
    yield from text.Grid(["decision", ">experiments", "to see them"], rows).lines()

    pressing = [
        each
        for each in sorted(experiments, key=lambda each: each.urgency)
        if each.is_broken or any(row["decision"] in _NEEDS_ATTENTION for row in each.decisions)
    ]
    yield from ["", "These need attention:"] if pressing else []
    for each in pressing[:_MOST_LISTED]:
        errors = [row["message"] for row in each.rows("diagnostics", severity="error")]
        split = ["The split is off."] if each.has_broken_split else []
        decisions = [r["summary"] for r in each.decisions if r["decision"] in _NEEDS_ATTENTION]
        yield _cut(f"  {each.name}: {' '.join([*errors[:1], *split, *decisions[:1]])}", width)
    if len(pressing) > _MOST_LISTED:
        yield f"  and {len(pressing) - _MOST_LISTED:,} more."

    groups = alike(tables["diagnostics"], with_errors=True)
    yield from [""] if groups else []
    yield from (_cut(text.problem(group), 2 * width) for group in groups[:_MOST_PROBLEMS])
    if rest := sum(map(len, groups[_MOST_PROBLEMS:])):
        yield f"and {rest:,} more errors or warnings."
    yield from ["", "To see more, add --experiment NAME, --decision DECISION or --all."]


def _problems(problems: list[Row], shows_all: bool) -> list[str]:
    groups = [[row] for row in problems] if shows_all else alike(problems)
    hint = ["To see every warning, add --all."] if len(groups) < len(problems) else []
    return [*map(text.problem, groups), *hint]


def _cut(line: str, width: int) -> str:
    line = words.printable(line)
    return line if cell_len(line) <= width else set_cell_size(line, width - 1) + "…"

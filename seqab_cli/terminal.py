"""Decisions and results as lines of text. Every name in them goes through words.printable."""

import shutil
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

import click
from rich.cells import cell_len, set_cell_size

from seqab_cli import words
from seqab_cli.experiments import Experiment, alike, by_name
from seqab_cli.tables import Row, Tables

DETAILS = ("decisions", "results", "diagnostics", "allocations", "health")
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


def conclusion(tables: Tables, advice: list[str]) -> Iterator[str]:
    """For `seqab analyze`, which ends on the decision."""
    experiments = by_name(tables)
    for experiment in experiments:
        yield from [_title(experiment)] if len(experiments) > 1 else []
        yield from _numbers(experiment)
        yield ""
    if notes := [*_problems(tables["diagnostics"], False, has_all_flag=False), *advice]:
        yield from [*notes, ""]
    for experiment in experiments:
        prefix = f"{words.printable(experiment.name)}: " if len(experiments) > 1 else ""
        yield from (click.style(prefix + line, bold=True) for line in _sentences(experiment))


def _overflows(experiments: list[Experiment], tables: Tables) -> bool:
    height = shutil.get_terminal_size().lines
    return next(islice(_everything(experiments, tables, False), height, None), None) is not None


def _everything(experiments: list[Experiment], tables: Tables, shows_all: bool) -> Iterator[str]:
    for experiment in experiments:
        if rows := experiment.rows("results", segment="all"):
            yield from [_title(experiment), *_sentences(experiment), ""]
            yield from [*_results(rows, has_details=False), ""]
    yield from _problems(tables["diagnostics"], shows_all)


def _details(experiment: Experiment) -> list[str]:
    return [_title(experiment), *_sentences(experiment), "", *_numbers(experiment)]


def _numbers(experiment: Experiment) -> Iterator[str]:
    segments = dict.fromkeys(row["segment"] for row in experiment.tables["results"])
    for segment in segments:
        if segment != "all":
            yield from ["", f"By {words.printable(segment)}, which plays no part in the decision:"]
        yield from _results(experiment.rows("results", segment=segment), has_details=True)
    if allocations := experiment.tables["allocations"]:
        rows = [
            [row["arm"], words.share(row["next_weight"]), words.share(row["probability_best"])]
            for row in allocations
        ]
        yield from ["", *_table(["arm", ">next weight", ">chance of being best"], rows)]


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
    yield from _table(["decision", ">experiments", "to see them"], rows)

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
    yield from (_cut(_problem(group), 2 * width) for group in groups[:_MOST_PROBLEMS])
    if rest := sum(map(len, groups[_MOST_PROBLEMS:])):
        yield f"and {rest:,} more errors or warnings."
    yield from ["", "To see more, add --experiment NAME, --decision DECISION or --all."]


def _title(experiment: Experiment) -> str:
    return click.style(words.printable(experiment.name), bold=True, underline=True)


def _sentences(experiment: Experiment) -> list[str]:
    return [words.printable(row["summary"]) for row in experiment.decisions]


def _results(results: list[Row], has_details: bool) -> Iterator[str]:
    """A reason for a missing interval is too long for its cell, so it goes under the table."""
    reasons = list(dict.fromkeys(row["reason"] for row in results if row["reason"]))
    rows = []
    for row in results:
        segment = [] if row["segment"] == "all" else [row["segment_value"]]
        details = [
            *(words.count(row[name]) for name in ("control_units", "units")),
            *(words.value(row, row[name]) for name in ("control_mean", "mean")),
        ]
        mark = f" [{reasons.index(row['reason']) + 1}]" if row["reason"] else ""
        rows.append(
            [
                " · ".join([*segment, words.metric(row)]),
                row["arm"],
                *(details if has_details else []),
                words.change(row),
                words.bounds(row) + mark,
                words.probability(row["q_value"]),
                words.verdict(row).replace("_", " "),
            ]
        )
    headers = [">control units", ">units", ">control", ">value"] if has_details else []
    yield from _table(["metric", "arm", *headers, ">lift", "interval", ">q", "verdict"], rows)
    yield from (f" [{i}] {words.printable(reason)}" for i, reason in enumerate(reasons, start=1))
    if any(row.get("is_adjusted") for row in results):
        yield f" {words.ADJUSTED}"


def _table(headers: Sequence[str], rows: list[list[str]]) -> Iterator[str]:
    """A header that starts with > is that of a column set to the right."""
    lines = [[header.lstrip(">") for header in headers]]
    lines += [[words.printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["─" * width for width in widths])
    for line in lines:
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True))
        cells = (
            gap + cell if header.startswith(">") else cell + gap
            for header, cell, gap in zip(headers, line, gaps, strict=True)
        )
        yield f" {'  '.join(cells)}".rstrip()


def _problems(problems: list[Row], shows_all: bool, has_all_flag: bool = True) -> list[str]:
    groups = [[row] for row in problems] if shows_all else alike(problems)
    hint = ["To see every warning, add --all."] if len(groups) < len(problems) else []
    return [*map(_problem, groups), *(hint if has_all_flag else [])]


def _problem(group: list[Row]) -> str:
    first = group[0]
    count = f" ({len(group):,} like this)" if len(group) > 1 else ""
    return words.printable(f"{first['severity']}{count}: {first['message']}")


def _cut(line: str, width: int) -> str:
    line = words.printable(line)
    return line if cell_len(line) <= width else set_cell_size(line, width - 1) + "…"

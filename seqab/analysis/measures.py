"""Chooses the columns to measure, and the metrics that the user has named."""

from collections.abc import Collection, Sequence

from seqab.analysis.columns import Columns
from seqab.analysis.design import Metric
from seqab.analysis.request import Request
from seqab.errors import SeqabError
from seqab_files.options import listed
from seqab_files.sql import folded, is_error
from seqab_files.table import Column


def metric_columns(
    request: Request, columns: Columns, not_these: Collection[Column] = ()
) -> list[Column]:
    spelling = request.spelling
    chosen = list(dict.fromkeys(columns.take("metrics", name) for name in request.metrics))
    for column in chosen:
        if not columns.is_numeric(column):
            raise SeqabError(
                f"{spelling.given('metrics', column.name)} holds neither numbers nor yes and no:"
                f" it has {_examples(columns, column)}.{columns.event_log_advice()}"
            )
    chosen = chosen or _guessed(columns, [c for c in columns.free if c not in not_these])
    if not chosen:
        broken = [c for c in columns.free if _has_only_errors(columns, c)]
        raise SeqabError(
            f"{columns.table.name} has no column of numbers, or of yes and no, to measure."
            + "".join(f' "{c.name}" has {_examples(columns, c)}.' for c in broken[:3])
            + (
                columns.event_log_advice()
                or f" Name one with {spelling.name('metrics')}, or give a {spelling.file} of events"
                f" with {spelling.name('events')}."
            )
        )
    columns.roles |= dict.fromkeys(chosen, spelling.name("metrics"))
    return chosen


def find(metrics: list[Metric], names: Sequence[str], option: str) -> set[str]:
    found: set[str] = set()
    for name in names:
        if not (same := {metric.name for metric in metrics if folded(metric.name) == folded(name)}):
            raise SeqabError(
                f'{option} is "{name}", but the metrics are {listed(m.name for m in metrics)}.'
            )
        found |= same
    return found


def _guessed(columns: Columns, candidates: list[Column]) -> list[Column]:
    for column in candidates:
        if _has_only_errors(columns, column):
            columns.say(f'"{column.name}" is left out, since it has {_examples(columns, column)}.')
        elif label := columns.label(column):
            columns.say(
                f'"{column.name}" is left out, since it seems to hold {label}. To measure it, name'
                f" it with {columns.spelling.name('metrics')}."
            )
    return [c for c in candidates if columns.is_numeric(c) and not columns.is_label(c)]


def _has_only_errors(columns: Columns, column: Column) -> bool:
    return columns.profiles[column].kind == "empty" and columns.profiles[column].errors > 0


def _examples(columns: Columns, column: Column) -> str:
    if not _has_only_errors(columns, column):
        return listed(columns.values(column), 3) or "no value"
    (error,) = columns.table.row(
        f"select min({column.sql}) from cells where {is_error(column.sql)}"
    )
    return f'only errors, such as "{error}". Have the spreadsheet calculate it, and save it again'

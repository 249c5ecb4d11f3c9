"""Totals: a row counts many units, and how many of them converted."""

from seqab.analysis import breakdown, measures
from seqab.analysis.columns import Columns
from seqab.analysis.design import Design, Input, Metric
from seqab.analysis.request import Request
from seqab.analysis.running import Counts
from seqab.errors import SeqabError
from seqab_files import typed, vocabulary
from seqab_files.sql import is_error, known, matches
from seqab_files.table import Column

_ALL = (
    r"(?i)\W*((grand|sub) ?)?(all|totals?|totale|overall|sum|summe|gesamt|alle|tous|todos)"
    r"([ _]\w+s)?\W*"
)


def add_metrics(request: Request, columns: Columns, found: Design) -> None:
    first, spelling = found.inputs[0], request.spelling
    first.add("new_units", units := columns.take("units", request.units or ""), "numbers")
    roles = [column for column, _ in first.columns.values()]
    segments = list(dict.fromkeys(columns.take("segments", name) for name in request.segments))
    named = [columns.take("metrics", name) for name in request.metrics]
    others = [
        column
        for column in columns.table.columns
        if column not in roles and (column not in named or breakdown.is_outcome(columns, column))
    ]
    layout = breakdown.find(columns, first, others)
    counts = Counts(columns, first, layout)
    for extra in layout.extras:
        _refuse_subtotals(columns, first, extra)
    if request.cumulative:
        counts.refuse_repeats()
        counts.refuse_renamed()

    def problem_of(column: Column) -> str | None:
        problem = _not_a_count(columns, first, column)
        return problem or (counts.fall(column) if request.cumulative else None)

    if problem := problem_of(units):
        raise SeqabError(f"{spelling.given('units', units.name)} {problem}.")

    # As in `arm, converted, users`, where a row counts the units that did or did not convert.
    outcomes = [c for c in layout.extras if breakdown.is_outcome(columns, c) and layout.is_complete]
    periods = columns.named(vocabulary.PERIOD)
    keys = [c for c in (*layout.periods, *layout.extras, *periods) if c not in outcomes]
    chosen, counted = measures.metric_columns(request, columns, keys), [units]
    for column in (column for column in chosen if column not in outcomes):
        if not (problem := problem_of(column)):
            found.metrics.append(Metric(column.name, "conversion", first.keep(column, "numbers")))
            counted.append(column)
            _count_gaps(columns, units, column)
        elif request.metrics:
            raise SeqabError(
                f"{spelling.given('metrics', column.name)} {problem}. Totals can hold only"
                " conversions."
            )
        else:
            columns.say(f'"{column.name}" is left out, since it {problem}.')
    outcomes = [c for c in outcomes if c in chosen and (request.metrics or not found.metrics)]
    for column in outcomes:
        alias = first.keep(column, "flags")
        found.metrics.append(Metric(column.name, "conversion", alias, is_of_whole_row=True))
        columns.say(f'Where "{column.name}" is yes or 1, all of the row\'s units have converted.')
    if not found.metrics:
        raise SeqabError(
            f"{columns.table.name} has no column of conversions. Name one with"
            f" {spelling.name('metrics')}."
        )
    if request.cumulative is None:
        counts.refuse_if_running(counted)

    found.segments = [first.keep(column, "text") for column in segments]
    if request.cumulative:
        found.series = [first.alias(c) or first.keep(c, "text") for c in layout.extras]
    _explain(request, columns, [c for c in layout.extras if c not in (*segments, *outcomes)])


def _explain(request: Request, columns: Columns, added: list[Column]) -> None:
    if added:
        columns.roles |= dict.fromkeys(added, "added up")
        columns.say(
            f"Rows that differ in {columns.names(added)} are added up. To see them apart, pass"
            f" {columns.spelling.given('segments', added[0].name)}."
        )
    counted = "all units so far" if request.cumulative else "new units, and not all of them so far"
    columns.say(
        f"Each row is taken to count {counted}. A unit must be counted once, and convert at most"
        " once."
    )


def _count(columns: Columns, column: Column) -> str:
    return f"try_cast({typed.read(columns.table, column, 'numbers')} as double)"


def _count_gaps(columns: Columns, units: Column, column: Column) -> None:
    is_gap = f"{known(units.sql)} is null or {known(column.sql)} is null"
    if gaps := columns.table.row(f"select count_if({is_gap}) from cells")[0]:
        columns.say(f'{gaps:,} row(s) lack a number, and are left out of "{column.name}".')


def _not_a_count(columns: Columns, first: Input, column: Column) -> str | None:
    count, units = _count(columns, column), _count(columns, first.columns["new_units"][0])
    is_count = f"coalesce({count} >= 0 and {count} < 1e15 and {count} = round({count}), false)"
    # As in the package, a few errors are gaps, but over a tenth of the rows are too many.
    odd, error, is_over = columns.table.row(f"""
        select min(odd), min(error) filter (errors > greatest(size / 10, 1)), bool_or(is_over)
        from (
            select
                min({known(column.sql)}) filter (not {is_count}) as odd,
                min({column.sql}) filter ({is_error(column.sql)}) as error,
                count_if({is_error(column.sql)}) as errors,
                count(*) as size,
                sum({count}) > sum({units}) as is_over
            from cells group by {first.columns["arm"][0].sql}
        )
    """)
    if odd or error:
        return f'has "{odd or error}", which is not a count'
    return "adds up to more than an arm's units" if is_over else None


def _refuse_subtotals(columns: Columns, first: Input, extra: Column) -> None:
    if columns.profiles[extra].kind != "text":
        return
    units = _count(columns, first.columns["new_units"][0])
    is_all = f"coalesce({matches(extra.sql, _ALL)}, true)"
    label, values, whole, parts = columns.table.row(f"""
        select
            min({extra.sql}) filter ({is_all}),
            count(distinct {extra.sql}),
            sum({units}) filter ({is_all}),
            sum({units}) filter (not {is_all})
        from cells
    """)
    # A roll-up in SQL leaves the cell empty, but so does a channel that is not known.
    if whole and parts and (whole >= 0.9 * parts if label else whole == parts and values > 1):
        value = f'"{label}"' if label else "empty"
        raise SeqabError(
            f'The rows of {columns.table.name} whose "{extra.name}" is {value} seem to add up the'
            " others, so their units would count twice. Remove those rows, or keep only them."
        )

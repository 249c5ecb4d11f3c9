"""The three shapes of data: a row for each unit, totals, or exposures with events."""

from collections.abc import Sequence
from dataclasses import replace

from seqab.analysis.columns import Columns
from seqab.analysis.design import Design, Input, Metric
from seqab.analysis.request import Request
from seqab.errors import SeqabError
from seqab_files import ids, typed
from seqab_files.options import listed
from seqab_files.table import Column, folded, known

_EVENT_NAME = "event( name| type)?|name|type|action|metric( name)?"
_EVENT_VALUE = "(event )?(value|amount|revenue|price|total)"
_MOST_EVENT_NAMES = 50


def design(request: Request, columns: Columns, events: Columns | None) -> Design:
    columns.reserve(
        {
            "arm": [request.arm],
            "unit": [request.unit],
            "time": [request.time],
            "units": [request.units],
            "segments": request.segments,
            "metrics": () if events else request.metrics,
        }
    )
    first = Input("totals" if request.units else "exposures", request.data, columns.table)
    first.add("arm", arm := columns.arm(request.arm), "names")
    found = Design(_stem(request), columns.control(arm, request.control), [first], [])
    first.add("experiment_id", columns.experiment(), "names")
    first.add("exposed_at", columns.time(request.time), "times")
    if request.units:
        _totals(request, columns, found)
    else:
        first.add("unit_id", columns.unit(request.unit), "ids")
        segments = dict.fromkeys(columns.take("segments", name) for name in request.segments)
        found.segments = [first.keep(column, "text") for column in segments]
        if events:
            _events(request, events, found)
        else:
            _unit_rows(request, columns, found)

    if request.planned_days and not found.has_times:
        raise SeqabError(
            f"{columns.spelling.name('planned_days')} counts from the first exposure, so it needs a"
            f" {columns.spelling.name('time')} column."
        )
    found.metrics = _directed(found.metrics, request)
    _summarise(found, columns)
    return found


def _stem(request: Request) -> str:
    name = request.data[0].name if isinstance(request.data, tuple) else ""
    return name.split(".")[0].strip() or "experiment"


def _unit_rows(request: Request, columns: Columns, found: Design) -> None:
    first = found.inputs[0]
    if "unit_id" not in first.columns:
        if request.unit is None:
            _refuse_totals(columns, first)
        columns.say("There is no unit column, so each row is a unit.")
    for column in _metric_columns(request, columns):
        profile = columns.profiles[column]
        aggregation = "conversion" if profile.kind == "flags" else "sum"
        found.metrics.append(Metric(column.name, aggregation, first.keep(column, profile.kind)))
        if aggregation == "conversion" and (empty := columns.rows - profile.values):
            columns.say(f'{empty:,} row(s) have no value for "{column.name}", and count as no.')


def _refuse_totals(columns: Columns, first: Input) -> None:
    """Totals have one row for each arm, or for each arm and day."""
    roles = [first.columns.get(role) for role in ("experiment_id", "exposed_at")]
    key = ", ".join(["0", *(role[0].value for role in roles if role)])
    arm = first.columns["arm"][0].value
    pairs, keys = columns.table.row(
        f"select count(distinct row({key}, {arm})), count(distinct row({key})) from cells"
    )
    if pairs == columns.rows and keys <= 0.6 * pairs:
        counts = [column for column in columns.free if columns.profiles[column].kind == "numbers"]
        raise SeqabError(
            f"{columns.table.name} seems to hold totals. Which column counts each row's new units:"
            f" {columns.names(counts)}? Name it with {columns.spelling.name('units')}, or if each"
            f" row is a unit, pass {columns.spelling.given('unit', '')}."
        )


def _metric_columns(request: Request, columns: Columns) -> list[Column]:
    def is_numeric(column: Column) -> bool:
        return columns.profiles[column].kind in ("flags", "numbers")

    spelling = request.spelling
    chosen = list(dict.fromkeys(columns.take("metrics", name) for name in request.metrics))
    for column in chosen:
        if not is_numeric(column):
            raise SeqabError(
                f"{spelling.given('metrics', column.name)} holds neither numbers nor yes and no:"
                f" it has {listed(columns.values(column), 3) or 'no value'}."
            )
    chosen = chosen or [c for c in columns.free if is_numeric(c) and not _is_label(columns, c)]
    if not chosen:
        raise SeqabError(
            f"{columns.table.name} has no column of numbers, or of yes and no, to measure. Name one"
            f" with {spelling.name('metrics')}, or give a {spelling.file} of events with"
            f" {spelling.name('events')}."
        )
    columns.roles |= dict.fromkeys(chosen, spelling.name("metrics"))
    return chosen


def _is_label(columns: Columns, column: Column) -> bool:
    return columns.is_id(column) or bool(columns.named("(.* )?id", [column]))


def _totals(request: Request, columns: Columns, found: Design) -> None:
    first, table, spelling = found.inputs[0], columns.table, request.spelling
    first.add("new_units", units := columns.take("units", request.units or ""), "numbers")
    if problem := _not_a_count(columns, first, units):
        raise SeqabError(f"{spelling.given('units', units.name)} {problem}.")
    for column in _metric_columns(request, columns):
        if not (problem := _not_a_count(columns, first, column)):
            found.metrics.append(Metric(column.name, "conversion", first.keep(column, "numbers")))
            is_gap = f"{known(units.sql)} is null or {known(column.sql)} is null"
            (gaps,) = table.row(f"select count_if({is_gap}) from cells")
            if gaps:
                columns.say(f'{gaps:,} row(s) lack a number, and are left out of "{column.name}".')
        elif request.metrics:
            raise SeqabError(
                f"{spelling.given('metrics', column.name)} {problem}. Totals can hold only"
                " conversions."
            )
        else:
            columns.say(f'"{column.name}" is left out, since it {problem}.')
    if not found.metrics:
        raise SeqabError(
            f"{table.name} has no column of conversions. Name one with {spelling.name('metrics')}."
        )
    columns.say(
        "Each row is taken to count new units, and not all of them so far. A unit must be counted"
        " once, and convert at most once."
    )


def _not_a_count(columns: Columns, first: Input, column: Column) -> str | None:
    count, units = (
        f"try_cast({typed.read(columns.table, each, 'numbers')} as double)"
        for each in (column, first.columns["new_units"][0])
    )
    is_count = f"coalesce({count} >= 0 and {count} = round({count}), false)"
    odd, is_over = columns.table.row(f"""
        select min(odd), bool_or(is_over) from (
            select
                min({known(column.sql)}) filter (not {is_count}) as odd,
                sum({count}) > sum({units}) as is_over
            from cells group by {first.columns["arm"][0].sql}
        )
    """)
    if odd is not None:
        return f'has "{odd}", which is not a count'
    return "adds up to more than an arm's units" if is_over else None


def _events(request: Request, events: Columns, found: Design) -> None:
    first, second = found.inputs[0], Input("events", request.events, events.table)
    spelling = request.spelling
    found.inputs.append(second)
    if "unit_id" not in first.columns:
        raise SeqabError(
            "Events are matched to exposures by their ids. Name that column with"
            f" {spelling.name('unit')}."
        )
    given = {
        "event_unit": request.event_unit,
        "event_name": request.event_name,
        "event_time": request.event_time,
        "event_value": request.event_value,
    }
    events.reserve({option: [name] for option, name in given.items()})
    twin = events.table.find(first.columns["unit_id"][0].name)
    unit_name = request.event_unit or (twin.name if twin else None)
    if not (unit := events.unit(unit_name, "event_unit")):
        raise SeqabError(
            f"Which column of {events.table.name} holds the units' ids:"
            f" {events.names(events.free)}? Name it with {spelling.name('event_unit')}."
        )
    second.add("unit_id", unit, "ids")
    time = events.time(request.event_time, "event_time")
    if found.has_times and not time:
        raise SeqabError(
            f"{events.table.name} has no time, so events before an exposure cannot be left out."
            f" Name its column with {spelling.name('event_time')}, or to count every event, pass"
            f" {spelling.given('time', '')}."
        )
    second.add("event_at", time if found.has_times else None, "times")
    if not found.has_times:
        events.say("The exposures have no time, so every event counts, whenever it happened.")

    name = _event_column(events, "event_name", request.event_name, _EVENT_NAME, "text")
    value = _event_column(events, "event_value", request.event_value, _EVENT_VALUE, "numbers")
    second.add("event_name", name, "names")
    second.add("event_value", value, "numbers")
    found.metrics = _event_metrics(request, events, name, value)


def _event_column(
    events: Columns, option: str, given: str | None, pattern: str, kind: str
) -> Column | None:
    if given is not None:
        return events.take(option, given) if given else None
    fitting = [column for column in events.free if events.profiles[column].kind == kind]
    named = events.named(pattern, None if kind == "text" else fitting)
    if not named and (unsure := [c for c in fitting if not _is_label(events, c)]):
        raise SeqabError(
            f"Is {events.names(unsure)} in {events.table.name} for {events.spelling.name(option)}?"
            " Name it with that option, or if there is no such column, pass"
            f" {events.spelling.given(option, '')}."
        )
    return events.guess(option, named, f"the events' {option.rsplit('_', 1)[1]}s")


def _event_metrics(
    request: Request, events: Columns, name: Column | None, value: Column | None
) -> list[Metric]:
    """A conversion for each name, and a sum for each name that has values."""
    names = ids.read_names(events.table, name) if name else "'event'"
    query = f"""
        select {names} as name, count({value.known if value else "null"}) > 0 from cells
        where name is not null group by name order by name limit 100000
    """
    found: list[Metric] = []
    for event, has_values in events.table.connection.execute(query).fetchall():
        found.append(Metric(event, "conversion", event_name=event))
        found += [Metric(f"{event}_sum", "sum", event_name=event)] if has_values else []
    if request.metrics:
        wanted = _find(found, request.metrics, request.spelling.name("metrics"))
        return [metric for metric in found if metric.name in wanted]
    if sum(metric.aggregation == "conversion" for metric in found) > _MOST_EVENT_NAMES:
        raise SeqabError(
            f"{events.table.name} has over {_MOST_EVENT_NAMES} event names. Pick some with"
            f" {request.spelling.name('metrics')}: {listed(metric.name for metric in found)}."
        )
    return found


def _find(metrics: list[Metric], names: Sequence[str], option: str) -> set[str]:
    found: set[str] = set()
    for name in names:
        if not (same := {metric.name for metric in metrics if folded(metric.name) == folded(name)}):
            raise SeqabError(
                f'{option} is "{name}", but the metrics are {listed(m.name for m in metrics)}.'
            )
        found |= same
    return found


def _directed(metrics: list[Metric], request: Request) -> list[Metric]:
    lower = _find(metrics, request.lower_is_better, request.spelling.name("lower_is_better"))
    return [replace(metric, higher_is_better=metric.name not in lower) for metric in metrics]


def _summarise(found: Design, columns: Columns) -> None:
    if not found.has_times:
        columns.say("There is no time column, so there is one look.")
    for aggregation, label in [("conversion", "Conversions"), ("sum", "Sums")]:
        if names := [metric.name for metric in found.metrics if metric.aggregation == aggregation]:
            columns.say(f"{label}: {listed(names, most=50)}.")
    if all(metric.higher_is_better for metric in found.metrics):
        option = columns.spelling.name("lower_is_better")
        columns.say(f"Higher is better for every metric. If not, pass {option}.")
    if columns.free:
        columns.say(f"Not used: {columns.names(columns.free)}.")

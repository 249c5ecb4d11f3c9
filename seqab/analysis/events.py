"""Exposures with events: the columns of the events, and a metric for each of their names."""

from seqab.analysis import measures
from seqab.analysis.columns import Columns
from seqab.analysis.design import Design, Input, Metric
from seqab.analysis.request import Request
from seqab.errors import SeqabError
from seqab_files import ids, vocabulary
from seqab_files.options import listed
from seqab_files.sql import written
from seqab_files.table import Column

_MOST_EVENT_NAMES = 50


def add_metrics(request: Request, events: Columns, found: Design) -> None:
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
    # An event log may be its own exposures, and so have the arms too.
    if (arm := events.table.find(first.columns["arm"][0].name)) and arm in events.free:
        events.roles[arm] = spelling.name("arm")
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

    name = _event_column(events, "event_name", request.event_name, vocabulary.EVENT_NAME, "text")
    value = _event_column(
        events, "event_value", request.event_value, vocabulary.EVENT_VALUE, "numbers"
    )
    second.add("event_name", name, "names")
    second.add("event_value", value, "numbers")
    found.metrics = _event_metrics(request, events, name, value)
    if arm and name and not request.metrics:
        found.metrics = _without_universal(events, unit, name, found.metrics)


def _without_universal(
    events: Columns, unit: Column, name: Column, metrics: list[Metric]
) -> list[Metric]:
    """A log has each unit's exposure among its events. As a metric, that never gets a verdict."""
    query = f"""
        select {ids.read_names(events.table, name)} as name from cells group by name
        having count(distinct {unit.value}) = (select count(distinct {unit.value}) from cells)
    """
    universal = {event for (event,) in events.table.connection.execute(query).fetchall()}
    dropped = [x for x in metrics if x.aggregation == "conversion" and x.event_name in universal]
    if not 0 < len(dropped) < len(metrics):
        return metrics
    events.say(f"{listed(x.name for x in dropped)} is left out, since every unit has that event.")
    return [metric for metric in metrics if metric not in dropped]


def _event_column(
    events: Columns, option: str, given: str | None, pattern: str, kind: str
) -> Column | None:
    if given is not None:
        return events.take(option, given) if given else None
    fitting = [column for column in events.free if events.profiles[column].kind == kind]
    # A column that has only errors must not pass for one that is not there.
    broken = [c for c in events.free if events.profiles[c].errors and not events.profiles[c].values]
    named = events.named(pattern, None if kind == "text" else fitting + broken)
    if not named and (unsure := [c for c in fitting if not events.is_label(c)]):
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
    cell = (written(value.sql) if value.type == "text" else value.value) if value else "null"
    query = f"""
        select {names} as name, count({cell}) > 0 from cells
        where name is not null group by name order by name limit 100000
    """
    found: list[Metric] = []
    for event, has_values in events.table.connection.execute(query).fetchall():
        found.append(Metric(event, "conversion", event_name=event))
        found += [Metric(f"{event}_sum", "sum", event_name=event)] if has_values else []
    if request.metrics:
        wanted = measures.find(found, request.metrics, request.spelling.name("metrics"))
        return [metric for metric in found if metric.name in wanted]
    if sum(metric.aggregation == "conversion" for metric in found) > _MOST_EVENT_NAMES:
        raise SeqabError(
            f"{events.table.name} has over {_MOST_EVENT_NAMES} event names. Pick some with"
            f" {request.spelling.name('metrics')}: {listed(metric.name for metric in found)}."
        )
    return found

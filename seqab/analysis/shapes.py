"""The three shapes of data: a row for each unit, totals, or exposures with events."""

from dataclasses import replace

from seqab.analysis import arms, breakdown, measures, totals, weights
from seqab.analysis import events as event_rows
from seqab.analysis.columns import Columns
from seqab.analysis.design import Design, Input, Metric
from seqab.analysis.request import Request
from seqab.errors import SeqabError
from seqab_files.options import listed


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
    first.add("arm", arm := arms.column_of(columns, request.arm), "names")
    control = arms.control_of(columns, arm, request.control, bool(request.units))
    found = Design(_stem(request), control, [first], [])
    found.weights = weights.of_arms(request.weights, columns.values(arm), request.spelling)
    first.add("experiment_id", columns.experiment(), "names")
    # An unsure guess at the exposures' time would be of no use without the events'.
    may_be_unsure = not events or bool(request.event_time or events.timed())
    first.add("exposed_at", columns.time(request.time, may_be_unsure=may_be_unsure), "times")
    if request.units:
        totals.add_metrics(request, columns, found)
    else:
        if request.unit is None and not events:
            breakdown.refuse_totals(columns, first)
        first.add("unit_id", columns.unit(request.unit), "ids")
        segments = dict.fromkeys(columns.take("segments", name) for name in request.segments)
        found.segments = [first.keep(column, "text") for column in segments]
        if events:
            event_rows.add_metrics(request, events, found)
        else:
            _unit_rows(request, columns, found)

    timed = {"planned_days": "counts from the first", "strata": "goes by each unit's first"}
    for option, use in timed.items():
        if getattr(request, option) and not found.has_times:
            raise SeqabError(
                f"{columns.spelling.name(option)} {use} exposure, so it needs a"
                f" {columns.spelling.name('time')} column."
            )
    found.metrics = _directed(found.metrics, request)
    _summarise(found, columns)
    return found


def _stem(request: Request) -> str:
    name = request.data[0].name if isinstance(request.data, tuple) else ""
    is_an_arm = request.options.arm_from == "file" and len(request.data) > 1
    return ("" if is_an_arm else name.split(".")[0].strip()) or "experiment"


def _unit_rows(request: Request, columns: Columns, found: Design) -> None:
    first = found.inputs[0]
    if "unit_id" not in first.columns:
        columns.say("There is no unit column, so each row is a unit.")
    for column in measures.metric_columns(request, columns):
        profile = columns.profiles[column]
        is_flag = profile.kind == "flags"
        # Read as numbers, so that the package can count the cells that it cannot read.
        has_errors = is_flag and profile.errors > 0
        alias = first.keep(column, "numbers" if has_errors else profile.kind)
        aggregation = "conversion" if is_flag else "sum"
        found.metrics.append(Metric(column.name, aggregation, alias, has_errors=has_errors))
        if is_flag and (empty := columns.rows - profile.values - profile.errors):
            columns.say(f'{empty:,} row(s) have no value for "{column.name}", and count as no.')
    if "unit_id" in first.columns and (advice := columns.event_log_advice()):
        columns.say(f"Each metric is taken over all of a unit's rows.{advice}")


def _directed(metrics: list[Metric], request: Request) -> list[Metric]:
    option = request.spelling.name("lower_is_better")
    lower = measures.find(metrics, request.lower_is_better, option)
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

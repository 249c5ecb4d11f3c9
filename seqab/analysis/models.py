"""The models and vars that feed an analysis to the package."""

import json
from datetime import date, timedelta

from seqab.analysis import summaries
from seqab.analysis.design import Design, Input, Metric
from seqab.analysis.request import Request
from seqab.analysis.sql import Sql
from seqab_files.sql import quoted

# A t-test holds on far fewer units than the package's sequential methods need.
FINAL_MIN_UNITS = 20


def of_input(files: Input, design: Design, sql: Sql) -> str:
    only_day = f"date '{design.today - timedelta(days=1)}'"
    defaults = {
        "exposures": {"unit_id": "row_number() over ()", "exposed_at": only_day},
        "totals": {"exposed_at": only_day},
        "events": {"event_name": "'event'", "event_at": only_day},
    }[files.model]
    named = {} if files.model == "events" else {"experiment_id": sql.literal(design.name)}
    cells = named | defaults
    plain = {*cells, "arm", "unit_id", "new_units", "event_value"}
    cells |= {alias: sql.name(column.name) for alias, (column, _) in files.columns.items()}
    selected = (
        cell
        if cell == sql.name(alias)
        else f"{cell} as {alias if alias in plain else sql.name(alias)}"
        for alias, cell in cells.items()
    )
    return "select\n    " + ",\n    ".join(selected) + f"\nfrom {sql.rows(files)}\n"


def derived(design: Design, request: Request, end: date, sql: Sql) -> dict[str, str]:
    """The models that follow those of the inputs. `end` is the day after the last row."""
    found = {
        "experiments": _experiments(design, request, end, sql),
        "metrics": _metrics(design, sql),
        "file_warnings": sql.macro("near_misses", *(each.model for each in design.inputs)) + "\n",
    }
    if design.weights:
        found["arms"] = _arms(design, sql)
    if request.units:
        found["summaries"] = summaries.model(design, request, end, sql)
    return found


def variables(design: Design, request: Request, end: date) -> dict[str, object]:
    names = ["experiments", "metrics"]
    names += [] if request.units else [each.model for each in design.inputs]
    names += ["arms"] if design.weights else []
    found: dict[str, object] = {f"seqab_{name}": name for name in names}
    if request.units:
        # Of the package's two inputs for totals, only one takes segments.
        found["seqab_imported_moments" if design.segments else "seqab_summaries"] = "summaries"
    found["seqab_warnings"] = "file_warnings"
    if not request.units and request.events is None:
        found["seqab_sources"] = {"file": {"from": "exposures", "event_at": "exposed_at"}}
    if design.segments and not request.units:
        found["seqab_segments"] = design.segments
    if request.final or not design.has_times:
        found["seqab_as_of"] = str(end)
    return found


def _experiments(design: Design, request: Request, end: date, sql: Sql) -> str:
    first = design.inputs[0].model
    cells = ["experiment_id", f"{sql.literal(design.control)} as control_arm"]
    rows = f"select distinct experiment_id from {sql.ref(first)} where experiment_id is not null"
    if request.alpha:
        cells.append(f"{request.alpha} as alpha")
    if request.strata:
        cells.append(f"{sql.literal(request.strata)} as strata")
    if request.final:
        cells += ["'fixed_horizon' as method", f"date '{end}' as ended_at"]
    if request.final or request.min_units:
        cells.append(f"{request.min_units or FINAL_MIN_UNITS} as min_units")
    if request.planned_days:
        cells += [f"{request.planned_days:g} as planned_days", "started_at"]
        rows = sql.macro("first_exposure_days", first)
    return (
        "-- Optional columns include alpha, ended_at and look_every.\n"
        f"select {', '.join(cells)}\nfrom ({rows}) as found\n"
    )


def _arms(design: Design, sql: Sql) -> str:
    rows = (f"({sql.literal(arm)}, {weight:.15g})" for arm, weight in design.weights.items())
    seen = f"select distinct experiment_id, arm from {sql.ref(design.inputs[0].model)}"
    return (
        "-- The split that was planned. An experiment gets the weights of the arms that it has.\n"
        "select experiment_id, planned.arm, weight\nfrom (\n    values\n    "
        + ",\n    ".join(rows)
        + f"\n) as planned (arm, weight)\njoin ({seen}) as seen on seen.arm = planned.arm\n"
        "where experiment_id is not null\n"
    )


def _metrics(design: Design, sql: Sql) -> str:
    def value(cell: str | int | None) -> str:
        return sql.literal(cell) if isinstance(cell, str) else json.dumps(cell)

    rows = [_metric_cells(metric, design.inputs[0].model) for metric in design.metrics]
    if any(metric.has_errors for metric in design.metrics):
        for row, metric in zip(rows, design.metrics, strict=True):
            row["at_least"] = 1 if metric.has_errors else None
    values = ",\n    ".join(f"({', '.join(map(value, row.values()))})" for row in rows)
    return (
        "-- To add a metric, add a row. Optional columns include cap_percentile and quantile.\n"
        f"select *\nfrom (\n    values\n    {values}\n) as metrics ({', '.join(rows[0])})\n"
    )


def _metric_cells(metric: Metric, model: str) -> dict[str, str | int | None]:
    cells: dict[str, str | int | None] = {
        "metric_id": metric.name,
        "aggregation": metric.aggregation,
        "higher_is_better": metric.higher_is_better,
    }
    if metric.column is None:
        return cells | {"event_name": metric.event_name}
    if model == "totals":
        return cells
    is_sum = metric.aggregation == "sum" or metric.has_errors
    return cells | {
        "aggregation": "sum" if is_sum else metric.aggregation,
        "source": "file",
        "value_column": metric.column if is_sum else None,
        "filter": None if is_sum else quoted(metric.column),
        # A row's values are never before its own exposure, so there is nothing to guess.
        "event_precision": "exact",
    }

"""The models and vars that feed an analysis to the package."""

import json
from datetime import date, timedelta
from typing import Protocol

from seqab.analysis.design import Design, Input, Metric
from seqab.analysis.request import Request
from seqab_files.table import quoted

_SUMMARIES = """\
-- Running totals. Every arm gets every day, so that the arms can be compared at each look.
with counts as (
    select *, try_cast(exposed_at as date) as day
    from (
        %s
    )
    where new_units is not null and conversions is not null
),

totals as (
    select
        experiment_id,
        metric_id,
        arm,
        day,
        sum(sum(new_units)) over so_far as units,
        sum(sum(conversions)) over so_far / nullif(units, 0) as rate
    from (select distinct experiment_id, metric_id, arm from counts) as arms
    join (select distinct experiment_id, metric_id, day from counts) as days
        using (experiment_id, metric_id)
    left join counts using (experiment_id, metric_id, arm, day)
    where arm is not null and day is not null
    group by experiment_id, metric_id, arm, day
    window so_far as (partition by experiment_id, metric_id, arm order by day)
)

select
    experiment_id,
    metric_id,
    arm,
    day + interval 1 day as look_at,
    cast(units as bigint) as units,
    rate as mean,
    rate * (1 - rate) * units / nullif(units - 1, 0) as variance
from totals
where units > 0
"""


class Sql(Protocol):
    """What differs between a model that runs here, and one that is written into a dbt project."""

    def literal(self, text: str) -> str: ...

    def name(self, text: str) -> str: ...

    def ref(self, model: str) -> str: ...

    def macro(self, name: str, *models: str) -> str: ...

    def rows(self, files: Input) -> str:
        """Their typed columns."""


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
    return found | ({"summaries": _summaries(design.metrics, sql)} if request.units else {})


def variables(design: Design, request: Request, end: date) -> dict[str, object]:
    names = ["experiments", "metrics"]
    names += ["summaries"] if request.units else [each.model for each in design.inputs]
    found: dict[str, object] = {f"seqab_{name}": name for name in names}
    found["seqab_warnings"] = "file_warnings"
    if not request.units and request.events is None:
        found["seqab_sources"] = {"file": {"from": "exposures", "event_at": "exposed_at"}}
    if design.segments:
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
    if request.final:
        cells += ["'fixed_horizon' as method", f"date '{end}' as ended_at"]
    if request.planned_days:
        cells += [f"{request.planned_days:g} as planned_days", "started_at"]
        rows = sql.macro("first_exposure_days", first)
    return (
        "-- Optional columns include alpha, ended_at and look_every.\n"
        f"select {', '.join(cells)}\nfrom ({rows}) as found\n"
    )


def _metrics(design: Design, sql: Sql) -> str:
    def value(cell: str | bool | None) -> str:
        return sql.literal(cell) if isinstance(cell, str) else json.dumps(cell)

    rows = [_metric_cells(metric, design.inputs[0].model) for metric in design.metrics]
    values = ",\n    ".join(f"({', '.join(map(value, row.values()))})" for row in rows)
    return (
        "-- To add a metric, add a row. Optional columns include cap_percentile and quantile.\n"
        f"select *\nfrom (\n    values\n    {values}\n) as metrics ({', '.join(rows[0])})\n"
    )


def _metric_cells(metric: Metric, model: str) -> dict[str, str | bool | None]:
    cells: dict[str, str | bool | None] = {
        "metric_id": metric.name,
        "aggregation": metric.aggregation,
        "higher_is_better": metric.higher_is_better,
    }
    if metric.column is None:
        return cells | {"event_name": metric.event_name}
    if model == "totals":
        return cells
    is_sum = metric.aggregation == "sum"
    return cells | {
        "source": "file",
        "value_column": metric.column if is_sum else None,
        "filter": None if is_sum else quoted(metric.column),
        # A row's values are never before its own exposure, so there is nothing to guess.
        "event_precision": "exact",
    }


def _summaries(metrics: list[Metric], sql: Sql) -> str:
    return _SUMMARIES % "\n        union all\n        ".join(
        "select experiment_id, arm, exposed_at, new_units,"
        f" {sql.literal(metric.name)} as metric_id,"
        f" {sql.name(metric.column or '')} as conversions from {sql.ref('totals')}"
        for metric in metrics
    )

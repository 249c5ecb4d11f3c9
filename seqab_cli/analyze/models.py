"""The text of a project's models and vars."""

import json
from dataclasses import asdict
from datetime import date, timedelta

from seqab_cli.analyze.design import Design, Input, Metric
from seqab_cli.analyze.request import Request
from seqab_cli.jinja_text import sql_literal, sql_name, string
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


def models(design: Design, request: Request, end: date) -> dict[str, str]:
    """`end` is the day after the last row."""
    found = {each.model: _input(each, design, end) for each in design.inputs}
    refs = ", ".join(f"ref('{name}')" for name in found)
    found |= {"experiments": _experiments(design, request, end), "metrics": _metrics(design)}
    found["file_warnings"] = f"{{{{ seqab.near_misses({refs}) }}}}\n"
    if request.units:
        found["summaries"] = _summaries(design.metrics)
    return found


def variables(design: Design, request: Request, end: date) -> str:
    """JSON is also YAML, and quotes any text safely."""
    names = ["experiments", "metrics"]
    names += ["summaries"] if request.units else [each.model for each in design.inputs]
    found: dict[str, object] = {f"seqab_{name}": name for name in names}
    found["seqab_warnings"] = "file_warnings"
    if not request.units and not request.events:
        found["seqab_sources"] = {"file": {"from": "exposures", "event_at": "exposed_at"}}
    if design.segments:
        found["seqab_segments"] = design.segments
    if request.final or not design.has_times:
        found["seqab_as_of"] = str(end)
    lines = (
        f"  {name}: {json.dumps(value, ensure_ascii=False)}\n" for name, value in found.items()
    )
    return "".join(lines)


def _input(files: Input, design: Design, end: date) -> str:
    only_day = f"date '{end - timedelta(days=1)}'"
    defaults = {
        "exposures": {"unit_id": "row_number() over ()", "exposed_at": only_day},
        "totals": {"exposed_at": only_day},
        "events": {"event_name": "'event'", "event_at": only_day},
    }[files.model]
    named = {} if files.model == "events" else {"experiment_id": sql_literal(design.name)}
    cells = named | defaults
    cells |= {alias: sql_name(column.name) for alias, (column, _) in files.columns.items()}
    selected = (
        sql if sql == sql_name(alias) else f"{sql} as {_alias(alias, [*named, *defaults])}"
        for alias, sql in cells.items()
    )
    arguments = [f"'{files.place}'"]
    arguments += [
        f"{kind}=[{', '.join(map(string, names))}]" for kind, names in files.kinds.items()
    ]
    options = asdict(files.table.options)
    arguments += [f"{name}={string(value)}" for name, value in options.items() if value]
    between = ",\n    "
    return (
        f"-- Every file in {files.place} is read, so you can add to them or replace them.\n"
        f"select\n    {between.join(selected)}\n"
        f"from {{{{ seqab.read_files(\n    {between.join(arguments)}\n) }}}}\n"
    )


def _alias(name: str, roles: list[str]) -> str:
    return (
        name if name in (*roles, "arm", "unit_id", "new_units", "event_value") else sql_name(name)
    )


def _experiments(design: Design, request: Request, end: date) -> str:
    first = f"ref('{design.inputs[0].model}')"
    cells = ["experiment_id", f"{sql_literal(design.control)} as control_arm"]
    rows = f"select distinct experiment_id from {{{{ {first} }}}} where experiment_id is not null"
    if request.alpha:
        cells.append(f"{request.alpha} as alpha")
    if request.final:
        cells += ["'fixed_horizon' as method", f"date '{end}' as ended_at"]
    if request.planned_days:
        cells += [f"{request.planned_days:g} as planned_days", "started_at"]
        rows = f"{{{{ seqab.first_exposure_days({first}) }}}}"
    return (
        "-- Optional columns include alpha, ended_at and look_every.\n"
        f"select {', '.join(cells)}\nfrom ({rows}) as found\n"
    )


def _metrics(design: Design) -> str:
    rows = [_metric_cells(metric, design.inputs[0].model) for metric in design.metrics]
    values = ",\n    ".join(f"({', '.join(map(_value, row.values()))})" for row in rows)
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


def _value(cell: str | bool | None) -> str:
    return sql_literal(cell) if isinstance(cell, str) else json.dumps(cell)


def _summaries(metrics: list[Metric]) -> str:
    return _SUMMARIES % "\n        union all\n        ".join(
        "select experiment_id, arm, exposed_at, new_units,"
        f" {sql_literal(metric.name)} as metric_id,"
        f" {sql_name(metric.column or '')} as conversions from {{{{ ref('totals') }}}}"
        for metric in metrics
    )

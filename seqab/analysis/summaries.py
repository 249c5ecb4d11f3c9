"""The model that turns totals into what the package takes: each arm's mean and variance so far."""

from datetime import date

from seqab.analysis.design import Design, Metric
from seqab.analysis.request import Request
from seqab.analysis.sql import Sql

_MODEL = """\
-- Running totals. Every arm gets every day, so that the arms can be compared at each look.
with counts as (
    select experiment_id, metric_id, segment, segment_value, arm, {counts},
        try_cast(exposed_at as date) as day
    from (
        {rows}
    )
    where row_units is not null and row_conversions is not null{window}
),

totals as (
    select
        experiment_id,
        metric_id,
        segment,
        segment_value,
        arm,
        day,
        sum(sum(new_units)) over so_far as units,
        sum(sum(conversions)) over so_far / nullif(units, 0) as rate
    from (select distinct experiment_id, metric_id, segment, segment_value, arm from counts) as arms
    join (select distinct experiment_id, metric_id, day from counts) as days
        using (experiment_id, metric_id)
    left join counts using (experiment_id, metric_id, segment, segment_value, arm, day)
    where arm is not null and day is not null
    group by experiment_id, metric_id, segment, segment_value, arm, day
    window so_far as (
        partition by experiment_id, metric_id, segment, segment_value, arm order by day
    )
)

select
    experiment_id,
    metric_id,{segments}
    arm,
    day + interval 1 day as look_at,
    cast(units as bigint) as units,
    rate as mean,
    rate * (1 - rate) * units / nullif(units - 1, 0) as variance
from totals
where units > 0{until}
"""
_DAILY = {"counts": "row_units as new_units, row_conversions as conversions", "window": ""}
_RUNNING = {
    "counts": """
        -- A row counts all units so far, so the new ones are those since the row before.
        row_units - lag(row_units, 1, 0) over series as new_units,
        row_conversions - lag(row_conversions, 1, 0) over series as conversions""",
    "window": """
    window series as (
        partition by experiment_id, metric_id, segment, arm, series
        order by exposed_at, row_units, row_conversions
    )""",
}


def model(design: Design, request: Request, end: date, sql: Sql) -> str:
    rows = "\n        union all\n        ".join(
        _rows(design, metric, segment, sql)
        for metric in design.metrics
        for segment in [None, *design.segments]
    )
    segments = until = ""
    if design.segments:
        # These go in as imported moments, of which the package takes every look as it comes.
        segments = f"\n    segment,\n    segment_value,\n    {request.final} as is_ended,".lower()
        now = f"date '{end}'" if request.final or not design.has_times else "now()"
        until = f" and epoch(look_at) <= epoch({now})"
    counts = _RUNNING if request.cumulative else _DAILY
    return _MODEL.format(rows=rows, segments=segments, until=until, **counts)


def _rows(design: Design, metric: Metric, segment: str | None, sql: Sql) -> str:
    def text(alias: str) -> str:
        return f"cast(totals.{sql.name(alias)} as varchar)"

    count = f"try_cast(totals.{sql.name(metric.column or '')} as double)"
    value = f"coalesce({text(segment)}, '(none)')" if segment else "'all'"
    cells = [
        "experiment_id, arm, exposed_at, try_cast(new_units as double) as row_units",
        f"{sql.literal(metric.name)} as metric_id",
        f"try_cast(new_units as double) * coalesce({count}, 0) as row_conversions"
        if metric.is_of_whole_row
        else f"{count} as row_conversions",
        f"{sql.literal(segment or 'all')} as segment, {value} as segment_value",
        f"[{', '.join(map(text, design.series))}] as series",
    ]
    return f"select {', '.join(cells)} from {sql.ref('totals')} as totals"

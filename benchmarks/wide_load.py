"""A load with 50 metrics on four wide tables, and the hand-written SQL for its last look."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from benchmarks.loads import Load, generate

Metric = dict[str, Any]


@dataclass(frozen=True)
class Source:
    event_name: str  # The events of the standard load that become its rows.
    columns: str
    value: str
    key: str
    filters: tuple[str, str]  # One that most rows pass, and one that few do.


SOURCES = {
    "orders": Source(
        "purchase",
        "event_value as amount, hash(noise, 1) % 200 as product,"
        " ['paid', 'paid', 'paid', 'paid', 'void'][1 + (noise % 5)::int] as status",
        "amount",
        "product",
        ("status = 'paid'", "status = 'paid' and amount > 80"),
    ),
    "visits": Source(
        "view",
        "(200 * exp(noise % 3000 / 1000))::int as load_ms, '/page/' || hash(noise, 1) % 30 as page,"
        " hash(noise, 2) % 20 = 0 as is_bot",
        "load_ms",
        "page",
        ("not is_bot", "page in ('/page/1', '/page/2', '/page/3') and not is_bot"),
    ),
    "clicks": Source(
        "click",
        "(noise % 600)::int as seconds, 'slot_' || hash(noise, 1) % 8 as slot",
        "seconds",
        "slot",
        ("seconds >= 100", "slot = 'slot_0'"),
    ),
    "searches": Source(
        "search",
        "(noise % 50)::int as results, 'term ' || hash(noise, 1) % 5000 as term",
        "results",
        "term",
        ("results > 0", "term like 'term 1%'"),
    ),
}
SETTINGS = {name: {"from": f"raw.main.{name}"} for name in SOURCES}


def metrics() -> list[Metric]:
    """Twelve on each source, and two funnel steps."""
    found: list[Metric] = []
    for name, source in SOURCES.items():
        most, few = ({"filter": text} for text in source.filters)
        total = {"aggregation": "sum", "value_column": source.value}
        kinds: dict[str, Metric] = {
            "count": {"aggregation": "count"},
            "any": most,
            "most_count": most | {"aggregation": "count"},
            "often": most | {"aggregation": "count", "at_least": 3},
            "days": most | {"aggregation": "active_days"},
            "distinct": most | {"aggregation": "count_distinct", "value_column": source.key},
            "total": most | total,
            "largest": most | total | {"aggregation": "max"},
            "capped": most | total | {"cap_percentile": 0.99},
            "quantile": most | total | {"quantile": 0.9},
            "few_any": few,
            "few_total": few | total,
        }
        found += [{"metric_id": f"{name}_{x}", "source": name} | row for x, row in kinds.items()]
    for name in ("clicks", "orders"):
        step = {"filter": SOURCES[name].filters[0], "after_metric": "searches_few_any"}
        found.append({"metric_id": f"{name}_after_search", "source": name} | step)
    return found


def generate_wide(load: Load, path: Path, chosen: list[Metric]) -> Path:
    generate(load, path)
    with duckdb.connect(path) as connection:
        for name, source in SOURCES.items():
            connection.execute(f"""
                create table {name} as
                select unit_id, event_at, {source.columns}
                from (select *, hash(rowid) as noise from events)
                where event_name = '{source.event_name}'
            """)
        connection.execute("drop table events; drop table metrics")
        for table, rows in metric_lists(chosen).items():
            names = dict.fromkeys(name for row in rows for name in row)
            columns = {name: [row.get(name) for row in rows] for name in names}
            connection.from_arrow(pa.table(columns)).create(table)
    return path


def metric_lists(chosen: list[Metric]) -> dict[str, list[Metric]]:
    """All the metrics, and three of them that are also timed alone."""
    alone = ("orders_total", "orders_capped", "orders_quantile")
    return {"metrics": chosen} | {
        row["metric_id"]: [row] for row in chosen if row["metric_id"] in alone
    }


def _unit_value(metric: Metric) -> str:
    conditions = [metric.get("filter", "true")]
    if "after_metric" in metric:
        conditions.append("event_at >= first_search_at")
    column = metric.get("value_column")
    aggregate = {
        "conversion": "count(*)",
        "count": "count(*)",
        "active_days": "count(distinct event_at::date)",
        "count_distinct": f"count(distinct {column})",
        "sum": f"sum({column})",
        "max": f"max({column})",
    }[metric.get("aggregation", "conversion")]
    value = f"{aggregate} filter (where {' and '.join(conditions)})"
    least = metric.get("at_least", 1 if "aggregation" not in metric else None)
    return f"({value} >= {least})::int" if least else value


def one_look(chosen: list[Metric], load: Load) -> str:
    """One join and one grouping for each source. Its rows are those of agreement.LAST_MOMENTS.

    Its quantiles are exact, and have no standard error, which spares it some work.
    """
    statements = [
        f"""
        create temp table units as
        select experiment_id, unit_id, min(arm) as arm, min(exposed_at) as exposed_at
        from exposures where exposed_at < timestamp '{load.end}'
        group by experiment_id, unit_id having min(arm) = max(arm)
        """
    ]
    results = []
    # The funnels need each unit's first search, so that source goes first.
    for name in reversed(SOURCES):
        own = [metric for metric in chosen if metric["source"] == name]
        values = [f"coalesce({_unit_value(metric)}, 0) as {metric['metric_id']}" for metric in own]
        if name == "searches":
            few = SOURCES[name].filters[1]
            values.append(f"min(event_at) filter (where {few}) as first_search_at")
        has_funnel = any("after_metric" in metric for metric in own)
        statements.append(
            f"""
            create temp table by_{name} as
            select experiment_id, arm, units.unit_id, min(exposed_at) as exposed_at,
                {", ".join(values)}
            from {"by_searches" if has_funnel else "units"} as units
            left join {name} as facts on units.unit_id = facts.unit_id
                and event_at >= exposed_at and event_at < timestamp '{load.end}'
            group by experiment_id, arm, units.unit_id
        """.replace("count(*)", "count(event_at)")
        )
        capped = f"{name}_capped"
        percentile = f"quantile_disc({capped}, 0.99) filter (where {capped} <> 0)"
        caps = f"""
            select experiment_id, pow(1.005, ceil(ln({percentile}) / ln(1.005))) as cap
            from by_{name} group by experiment_id
        """
        moments = ", ".join(map(_moments, own))
        results.append(f"""
            select experiment_id, arm, count(*) as units, unnest([{moments}], recursive := true)
            from by_{name} join ({caps}) using (experiment_id) group by experiment_id, arm
        """)
    columns = "experiment_id, metric_id, arm, units, mean, variance"
    return ";".join([*statements, f"select {columns} from ({' union all '.join(results)})"])


def _moments(metric: Metric) -> str:
    name = metric["metric_id"]
    value = f"least({name}, cap)" if "cap_percentile" in metric else name
    mean, variance = f"avg({value})", f"var_samp({value})"
    if "quantile" in metric:
        mean, variance = f"quantile_disc({value}, {metric['quantile']})::double", "null"
    return f"{{metric_id: '{name}', mean: {mean}, variance: {variance}}}"

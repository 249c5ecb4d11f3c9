"""How the cost grows with the number of segments, and with that of filtered metrics."""

import sys
from collections.abc import Iterator
from pathlib import Path

import duckdb

from benchmarks.agreement import LAST_MOMENTS, check_same
from benchmarks.figures import Figure, ratio
from benchmarks.loads import PLAIN_METRICS, RICH_METRICS, Load, generate
from benchmarks.measure import measure_script
from benchmarks.project import Project
from benchmarks.studies import Bench

SEGMENTS = [f"trait_{number}" for number in range(8)]
FILTERS = (100, 300)


def generate_inputs(load: Load, path: Path) -> Path:
    """Nine metrics, eight segments of five values, and sources whose rows each pass one filter."""
    generate(load, path)
    traits = ", ".join(f"'value_' || hash(unit_id, '{name}') % 5 as {name}" for name in SEGMENTS)
    with duckdb.connect(path) as connection:
        connection.execute(f"""
            create or replace table exposures as select *, {traits} from exposures;
            create or replace table metrics as
            select 'plain_' || metric_id as metric_id, * exclude (metric_id) {PLAIN_METRICS}
            union all by name
            select * {RICH_METRICS} where metric_id <> 'searches'
        """)
        for count in FILTERS:
            connection.execute(f"""
                create table pages_{count} as
                select unit_id, event_at, '/page/' || hash(rowid) % {count} as page from events;
                create table metrics_{count} as
                select 'page_' || i as metric_id, 'pages' as source, 'count' as aggregation,
                    'page = ''/page/' || i || '''' as filter
                from range({count}) as numbers (i)
            """)
    return path


def check(project: Project, seqab_query: str, rows: str, key: str) -> None:
    """Against one hand-written look at the count of some `rows`, for each `key`."""
    query = f"""
        with units as (
            select experiment_id, unit_id, min(columns(* exclude (experiment_id, unit_id)))
            from exposures where exposed_at < timestamp '{project.load.end}'
            group by all having min(arm) = max(arm)
        ),
        counts as (
            select experiment_id, {key} as key, arm, unit_id, count(*) as events
            from units join {rows} using (unit_id) where event_at >= exposed_at group by all
        ),
        sizes as (
            select experiment_id, {key} as key, arm, count(*) as units from units group by all
        )
        select experiment_id, key, arm, units, coalesce(sum(events), 0) / units
        from sizes left join counts using (experiment_id, key, arm)
        group by experiment_id, key, arm, units
    """
    expected = measure_script(sys.executable, "script.py", project.raw, query).result
    check_same("The hand-written look", project.query(seqab_query), expected)


def study(bench: Bench) -> Iterator[Figure]:
    load, folder = bench.load.scaled(1 / 40), bench.folder
    raw = generate_inputs(load, folder / "raw.duckdb")
    projects = {
        f"segments_{count}": Project(
            load, folder / f"s{count}", raw, seqab_segments=SEGMENTS[:count]
        )
        for count in (3, 8)
    } | {
        f"filters_{count}": Project(
            load,
            folder / f"f{count}",
            raw,
            seqab_metrics=f"raw.main.metrics_{count}",
            seqab_events=None,
            seqab_sources={"pages": {"from": f"raw.main.pages_{count}"}},
        )
        for count in FILTERS
    }
    runs = bench.race(**{name: project.run for name, project in projects.items()})
    check(
        projects["segments_8"],
        """
        select experiment_id, segment_value, arm, units, mean from seqab_moments
        where segment = 'trait_7' and metric_id = 'plain_views'
        qualify look_at = max(look_at) over (partition by experiment_id)
        """,
        "(from events where event_name = 'view')",
        "trait_7",
    )
    check(
        projects["filters_300"],
        f"select * exclude (variance) from ({LAST_MOMENTS}) where metric_id = 'page_299'",
        "(from pages_300 where page = '/page/299')",
        "'page_299'",
    )

    for name, more, fewer in [
        ("8 segments over 3, gross", runs["segments_8"], runs["segments_3"]),
        ("300 filtered metrics over 100, gross", runs["filters_300"], runs["filters_100"]),
    ]:
        yield ratio(name, more.seconds, fewer.seconds, more)

"""The seqab command: `analyze` on large and small files, and the results of 5,000 experiments."""

import json
import math
import shutil
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import duckdb

from benchmarks.figures import Figure, ratio
from benchmarks.measure import Rounds, Run, measure
from benchmarks.project import DBT, Project
from benchmarks.studies import Bench

SEQAB = Path(sys.executable).with_name("seqab")
# Runs the rest of its arguments with a terminal for their output.
AT_A_TERMINAL = (sys.executable, "-c", "import pty, sys; pty.spawn(sys.argv[1:])")


def write_rows(path: Path, rows: int) -> Path:
    """A row for each user, over 30 days, as a warehouse would export it."""
    duckdb.sql(f"""
        copy (
            select
                i * 2654435761 % 1099511627689 as user_id,
                ['control', 'new'][1 + (hash(i) % 2)::int] as variant,
                timestamp '2026-01-05' + to_seconds(i * 2592000 // {rows}) as first_seen_at,
                'country_' || hash(i, 1) % 5 as country,
                hash(i, 2) % 10 = 0 as converted,
                case when converted then hash(i, 3) % 10000 / 100 else 0 end as revenue
            from range({rows}) as t (i)
        ) to '{path}'
    """)
    return path


def check(runs: Rounds, path: Path) -> None:
    query = "select avg(converted::int), avg(revenue) from read_csv(?) where variant = 'new'"
    (expected,) = duckdb.execute(query, [str(path)]).fetchall()
    found = [row["mean"] for row in json.loads(runs.result)]
    if not all(math.isclose(*pair, rel_tol=1e-9) for pair in zip(found, expected, strict=True)):
        raise RuntimeError(f"seqab analyze gives {found} for {path}, and DuckDB {expected}.")


def files(bench: Bench) -> Iterator[Figure]:
    most, starter = bench.load.events // 4, bench.folder / "starter"
    sizes = {"large": most, "tenth": most // 10, "small": 600}
    paths = {name: write_rows(bench.folder / f"{name}.csv", rows) for name, rows in sizes.items()}
    measure([SEQAB, "init", starter], bench.folder)
    measure([DBT, "deps"], starter)

    def first_run() -> Run:
        shutil.rmtree(starter / "target", ignore_errors=True)
        (starter / "results.duckdb").unlink(missing_ok=True)
        return measure([DBT, "run"], starter)

    runs = bench.race(
        starter=first_run,
        **{
            name: partial(measure, [SEQAB, "analyze", "--json", path], bench.folder)
            for name, path in reversed(paths.items())
        },
    )
    for name, path in paths.items():
        check(runs[name], path)
    large, small = runs["large"], runs["small"].seconds
    yield ratio(f"{most:,} rows over a tenth of them", large.seconds, runs["tenth"].seconds, large)
    yield ratio("600 rows over the starter's first `dbt run`", small, runs["starter"].seconds)


def many_results(bench: Bench) -> Iterator[Figure]:
    load = replace(bench.load, events=bench.load.events // 4, experiments=5000)
    project, report = Project(load, bench.folder / "many"), bench.folder / "report.html"
    results: list[str | Path] = [SEQAB, "results", project.database]
    runs = bench.race(
        run=project.run,
        piped=partial(measure, results, bench.folder),
        terminal=partial(measure, [*AT_A_TERMINAL, *results], bench.folder),
        report=partial(measure, [SEQAB, "report", project.database, "--out", report], bench.folder),
    )
    built = runs["run"].seconds
    for name, place in [("piped", "piped"), ("terminal", "at a terminal")]:
        figure = ratio(f"`seqab results`, {place}, over the run", runs[name].seconds, built)
        lines = len(runs[name].result.splitlines())
        yield replace(figure, detail=f"{figure.detail}; {lines:,} lines")
    figure = ratio("`seqab report` over the run", runs["report"].seconds, built)
    yield replace(figure, detail=f"{figure.detail}; {report.stat().st_size / 1e6:.1f} MB")

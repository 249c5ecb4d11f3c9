"""The DuckDB studies. Each runs its contenders in turn, round after round."""

import json
import os
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import partial
from pathlib import Path

import duckdb
import numpy as np

import seqab_udfs
from benchmarks.agreement import EFFECTS, LAST_MOMENTS, check_projects, check_same
from benchmarks.figures import Figure, ratio
from benchmarks.loads import Load
from benchmarks.measure import Rounds, Run, measure, measure_script
from benchmarks.project import DBT, Project, write_project


@dataclass(frozen=True)
class Bench:
    folder: Path
    load: Load
    rounds: int
    tea_python: Path
    growthbook_python: Path

    def race(self, **contenders: Callable[[], Run]) -> dict[str, Rounds]:
        # Or the first contender would share the machine with the writing of its input.
        os.sync()
        runs: dict[str, list[Run]] = {name: [] for name in contenders}
        for _ in range(self.rounds):
            for name, contender in contenders.items():
                runs[name].append(contender())
                print(f"  {name}: {runs[name][-1].seconds:.2f} s", file=sys.stderr)
        return {name: Rounds.of(found) for name, found in runs.items()}


def unit_values(load: Load) -> str:
    return Path(__file__).with_name(load.one_look).read_text().format(as_of=load.end)


def one_look(project: Project, script: str = "baseline.py", python: Path | None = None) -> Run:
    return measure_script(python or sys.executable, script, project.raw, unit_values(project.load))


def standard(bench: Bench) -> Iterator[Figure]:
    load, folder = bench.load, bench.folder
    whole = Project(load, folder / "whole")
    capped = Project(load, folder / "capped", whole.raw, memory_limit="2GB")
    tiny, tenth = Project(load.tiny(), folder / "tiny"), Project(load.scaled(0.1), folder / "tenth")
    write_project(folder / "trivial", {"type": "duckdb", "path": "trivial.duckdb"}, {})
    runs = bench.race(
        whole=whole.run,
        tiny=tiny.run,
        baseline=partial(one_look, whole),
        tea=partial(one_look, whole, "tea.py", bench.tea_python),
        tenth=tenth.run,
        hourly=Project(replace(load, look_every="hour"), folder / "hourly").run,
        trivial=partial(measure, [DBT, "run"], folder / "trivial"),
        capped=capped.run,
        whole_raw_rows=whole.last_run_on_raw_rows,
        tenth_raw_rows=tenth.last_run_on_raw_rows,
    )
    check_same("The baseline", whole.query(LAST_MOMENTS), runs["baseline"].result)
    check_same("tea-tasting", whole.query(EFFECTS), runs["tea"].result)
    check_projects("A run in 2 GB", whole, capped)

    gross = {name: run.seconds for name, run in runs.items()}
    net = {name: seconds - gross["tiny"] for name, seconds in gross.items()}
    whole_run = runs["whole"]
    yield ratio("Whole history, net, over the baseline", net["whole"], gross["baseline"], whole_run)
    yield ratio("Whole history, gross, over the baseline", gross["whole"], gross["baseline"])
    yield ratio("Whole history, net, over tea-tasting", net["whole"], gross["tea"])
    for name, peer in {"baseline": "the baseline's", "tea": "tea-tasting's"}.items():
        ours, theirs = whole_run.peak_bytes / 1e9, runs[name].peak_bytes / 1e9
        yield Figure(
            f"Peak memory over {peer}", ours / theirs, f"{ours:.1f} GB over {theirs:.1f} GB"
        )
    yield ratio("Ten times the load, net", net["whole"], net["tenth"])
    large, small = gross["whole_raw_rows"], gross["tenth_raw_rows"]
    yield ratio("Ten times the load, in the models that read units and events", large, small)
    yield ratio("Ten times the load, gross", gross["whole"], gross["tenth"])
    yield ratio("Hourly over daily looks, net", net["hourly"], net["whole"], runs["hourly"])
    yield ratio("`memory_limit` 2 GB over none, net", net["capped"], net["whole"], runs["capped"])
    yield ratio("Fixed cost over one trivial model", gross["tiny"], gross["trivial"])


def two_days(load: Load, folder: Path, raw: Path | None = None) -> tuple[Project, Project]:
    eve = str(load.end - timedelta(days=1))
    first = Project(load, folder / "first", raw, seqab_incremental=True, seqab_as_of=eve)
    return first, Project(load, folder / "next", first.raw, seqab_incremental=True)


def incremental(bench: Bench) -> Iterator[Figure]:
    load, folder = replace(bench.load, days=90), bench.folder
    plain = Project(load, folder / "plain")
    first_day, daily = two_days(load, folder / "daily", plain.raw)
    tiny_first_day, tiny = two_days(load.tiny(), folder / "tiny")
    unaudited, tiny_unaudited = (
        Project(
            each.load,
            each.folder / "off",
            each.raw,
            seqab_incremental=True,
            seqab_audit_every_days=0,
        )
        for each in (daily, tiny)
    )
    # It takes several times as long as the rest together, so it runs once.
    refresh = first_day.run().seconds - tiny_first_day.run().seconds
    runs = bench.race(
        next_day=partial(daily.run, start_from=first_day.database),
        tiny_next_day=partial(tiny.run, start_from=tiny_first_day.database),
        unaudited=partial(unaudited.run, start_from=first_day.database),
        tiny_unaudited=partial(tiny_unaudited.run, start_from=tiny_first_day.database),
        plain=plain.run,
        tiny_plain=Project(load.tiny(), folder / "tiny_plain").run,
    )
    for project in (daily, unaudited):
        check_projects("The next day's run", plain, project)

    net = {
        name: runs[name].seconds - runs[f"tiny_{name}"].seconds
        for name in runs
        if "tiny" not in name
    }
    name = "The next day over a run that keeps no state"
    yield ratio(f"{name}, net", net["next_day"], net["plain"], runs["next_day"])
    yield ratio("The same with the audit off", net["unaudited"], net["plain"])
    yield ratio(f"{name}, gross", runs["next_day"].seconds, runs["plain"].seconds)
    yield ratio(
        "Its fixed cost over that of such a run",
        runs["tiny_next_day"].seconds,
        runs["tiny_plain"].seconds,
    )
    yield ratio(
        "The first run over such a run, net", np.array([refresh]), net["plain"].mean(keepdims=True)
    )


def statistics(bench: Bench) -> Iterator[Figure]:
    """GrowthBook's test is our default with the guard off, tuned to 5,000 units."""
    rng, count = np.random.default_rng(0), 50_000
    units, means = rng.integers(1000, 100_000, (2, count)), rng.normal(1, 0.01, (2, count))
    variances = rng.uniform(1, 2, (2, count))
    names = ("n0", "m0", "v0", "n1", "m1", "v1")
    columns = [column[arm] for arm in (0, 1) for column in (units, means, variances)]
    path = bench.folder / "comparisons.json"
    path.write_text(json.dumps(np.transpose(columns).tolist()))

    connection = duckdb.connect()
    seqab_udfs.register(connection)
    fields = ", ".join(f"pair[{number}] as {name}" for number, name in enumerate(names, start=1))
    pairs = "select unnest(content::json::double[][]) as pair from read_text(?)"
    connection.execute(f"create table comparisons as select {fields} from ({pairs})", [str(path)])
    rho_squared = connection.sql("select seqab_rho_squared(5000, 0.05)").fetchall()[0][0]
    query = f"select seqab_asympcs({', '.join(names)}, 0.05, ?, false) from comparisons"

    def ours() -> Run:
        start = time.perf_counter()
        tests = connection.sql(query, params=[rho_squared]).to_arrow_table().column(0)
        return Run(time.perf_counter() - start, 0, tests)

    theirs = partial(measure_script, bench.growthbook_python, "growthbook.py", path)
    runs = bench.race(seqab=ours, gbstats=theirs)
    tests = runs["seqab"].result.to_pylist()
    found = [[test["effect_lower"], test["effect_upper"], test["p_value"]] for test in tests]
    check_same("gbstats", found, runs["gbstats"].result)
    yield ratio("Comparisons a second over gbstats", runs["gbstats"].seconds, runs["seqab"].seconds)

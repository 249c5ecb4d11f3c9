"""Loads of other shapes than the standard one, each beside its own hand-written look."""

import shutil
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from benchmarks.agreement import EFFECTS, LAST_MOMENTS, RICH_MOMENTS, check_projects, check_same
from benchmarks.figures import Figure, ratio
from benchmarks.loads import Load, Years
from benchmarks.measure import Rounds
from benchmarks.project import Project
from benchmarks.studies import Bench, one_look, two_days


def over(name: str, ours: Rounds, tiny: Rounds, theirs: Rounds) -> Iterator[Figure]:
    yield ratio(name.format("net"), ours.seconds - tiny.seconds, theirs.seconds, ours)
    yield ratio(name.format("gross"), ours.seconds, theirs.seconds)


def in_2_gb(project: Project) -> Project:
    return Project(project.load, project.folder / "capped", project.raw, memory_limit="2GB")


def limit_figure(runs: dict[str, Rounds]) -> Figure:
    capped, whole = runs["capped"], runs["whole"]
    return ratio("`memory_limit` 2 GB over none, gross", capped.seconds, whole.seconds, capped)


def bursts(bench: Bench) -> Iterator[Figure]:
    load = bench.load.in_bursts()
    whole = Project(load, bench.folder / "whole")
    capped = in_2_gb(whole)
    runs = bench.race(
        whole=whole.run,
        tiny=Project(load.tiny(), bench.folder / "tiny").run,
        baseline=partial(one_look, whole),
        tea=partial(one_look, whole, "tea.py", bench.tea_python),
        capped=capped.run,
    )
    check_same("The baseline", whole.query(LAST_MOMENTS), runs["baseline"].result)
    check_same("tea-tasting", whole.query(EFFECTS), runs["tea"].result)
    check_projects("A run in 2 GB", whole, capped)

    for name, peer in {"baseline": "the baseline", "tea": "tea-tasting"}.items():
        yield from over(
            f"Whole history, {{}}, over {peer}", runs["whole"], runs["tiny"], runs[name]
        )
    yield limit_figure(runs)


def years(bench: Bench) -> Iterator[Figure]:
    scale, folder = bench.load.events / Load().events, bench.folder
    whole = Project(Years.of(720, scale), folder / "whole")
    short = Project(Years.of(72, scale), folder / "short")
    capped, next_days = in_2_gb(whole), {}
    for project in (whole, short):
        eve, daily = two_days(project.load, project.folder / "daily", project.raw)
        eve.run()
        next_days[project] = daily, partial(daily.run, start_from=eve.database)
    runs = bench.race(
        whole=whole.run,
        short=short.run,
        tiny=Project(whole.load.tiny(), folder / "tiny").run,
        baseline=partial(one_look, whole),
        capped=capped.run,
        next_day=next_days[whole][1],
        short_next_day=next_days[short][1],
    )
    check_same("The baseline", whole.query(LAST_MOMENTS), runs["baseline"].result)
    check_same("The baseline", short.query(LAST_MOMENTS), one_look(short).result)
    check_projects("A run in 2 GB", whole, capped)
    for project, (daily, _) in next_days.items():
        check_projects("The next day's run", project, daily)

    gross = {name: run.seconds for name, run in runs.items()}
    net = {name: seconds - gross["tiny"] for name, seconds in gross.items()}
    yield from over(
        "720 days, {}, over the baseline", runs["whole"], runs["tiny"], runs["baseline"]
    )
    yield ratio("720 days over 72, net", net["whole"], net["short"])
    yield ratio("720 days over 72, gross", gross["whole"], gross["short"])
    yield ratio(
        "The next day's incremental run, after 720 days over 72, gross",
        gross["next_day"],
        gross["short_next_day"],
    )
    yield limit_figure(runs)


def rich(bench: Bench) -> Iterator[Figure]:
    load = replace(bench.load, is_rich=True)
    whole = Project(load, bench.folder / "whole")
    capped = in_2_gb(whole)
    runs = bench.race(
        whole=whole.run,
        tiny=Project(load.tiny(), bench.folder / "tiny").run,
        baseline=partial(one_look, whole, "script.py"),
        capped=capped.run,
    )
    check_same("The baseline", whole.query(RICH_MOMENTS), runs["baseline"].result)
    check_projects("A run in 2 GB", whole, capped)

    name = "Whole history, {}, over one look at the same metrics"
    yield from over(name, runs["whole"], runs["tiny"], runs["baseline"])
    yield limit_figure(runs)


def others(bench: Bench) -> Iterator[Figure]:
    loads = {
        "Text (UUID) ids": replace(bench.load, has_text_ids=True),
        "Each unit in five experiments": replace(bench.load, experiments_a_unit=5),
        "2,000 small experiments": replace(bench.load, experiments=2000),
    }
    for name, load in loads.items():
        whole = Project(load, bench.folder / "whole")
        tiny = Project(load.tiny(), bench.folder / "tiny")
        runs = bench.race(whole=whole.run, tiny=tiny.run, baseline=partial(one_look, whole))
        check_same("The baseline", whole.query(LAST_MOMENTS), runs["baseline"].result)
        label = f"{name}: {{}}, over the baseline"
        yield from over(label, runs["whole"], runs["tiny"], runs["baseline"])
        for project in (whole, tiny):
            shutil.rmtree(project.folder)

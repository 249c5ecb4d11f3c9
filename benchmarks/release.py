"""This checkout beside the last release, on the same rows."""

import shutil
from collections.abc import Iterator
from dataclasses import replace

from benchmarks.agreement import check_projects
from benchmarks.figures import Figure, ratio
from benchmarks.loads import Load, Years
from benchmarks.project import Project, package_of
from benchmarks.studies import Bench

LAST_RELEASE = "75f255a"


def study(bench: Bench) -> Iterator[Figure]:
    package = package_of(LAST_RELEASE, bench.folder)
    loads = {
        "The fixed cost": bench.load.tiny(),
        "The standard load, gross": bench.load,
        "Events in bursts, gross": bench.load.in_bursts(),
        "720 days of experiments, gross": Years.of(720, bench.load.events / Load().events),
        "Windows, a ratio, CUPED and a segment, gross": replace(bench.load, is_rich=True),
    }
    for name, load in loads.items():
        now = Project(load, bench.folder / "now")
        then = Project(load, now.folder / "then", now.raw, package=package)
        runs = bench.race(now=now.run, then=then.run)
        check_projects(f"Commit {LAST_RELEASE}", now, then)
        yield ratio(name, runs["now"].seconds, runs["then"].seconds, runs["now"])
        shutil.rmtree(now.folder)

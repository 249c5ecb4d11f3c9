"""Fifty metrics on four sources, and what a quantile or a percentile cap costs beside a sum."""

import math
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks import wide_load
from benchmarks.agreement import LAST_MOMENTS, check_same
from benchmarks.figures import Figure, ratio
from benchmarks.loads import Load
from benchmarks.measure import Rounds, measure_script
from benchmarks.project import Project
from benchmarks.studies import Bench


def projects(load: Load, folder: Path) -> dict[str, Project]:
    """One for each list of metrics, all on the same rows, and with `memory_limit` at 4 GB."""
    folder.mkdir()
    metrics = wide_load.metrics()
    raw = wide_load.generate_wide(load, folder / "raw.duckdb", metrics)
    return {
        name: Project(
            load,
            folder / name,
            raw,
            memory_limit="4GB",
            seqab_metrics=f"raw.main.{name}",
            seqab_events=None,
            # Each needs only the sources that its metrics read.
            seqab_sources={row["source"]: wide_load.SETTINGS[row["source"]] for row in rows},
        )
        for name, rows in wide_load.metric_lists(metrics).items()
    }


def check(project: Project, baseline: Rounds) -> None:
    """The baseline's quantiles are exact, so ours need only be within a bucket of them."""
    ours, theirs = sorted(project.query(LAST_MOMENTS)), sorted(baseline.result)
    for our_row, their_row in zip(ours, theirs, strict=True):
        if their_row[-1] is None and math.isclose(our_row[-2], their_row[-2], rel_tol=0.005):
            their_row[-2:] = our_row[-2:]
    check_same("The baseline", ours, theirs)


def study(bench: Bench) -> Iterator[Figure]:
    whole = projects(bench.load, bench.folder / "whole")
    tiny = projects(bench.load.tiny(), bench.folder / "tiny")
    statements = wide_load.one_look(wide_load.metrics(), bench.load)
    runs = bench.race(
        baseline=partial(
            measure_script, sys.executable, "script.py", whole["metrics"].raw, statements
        ),
        **{name: project.run for name, project in whole.items()},
        **{f"tiny_{name}": project.run for name, project in tiny.items()},
    )
    check(whole["metrics"], runs["baseline"])

    net = {name: runs[name].seconds - runs[f"tiny_{name}"].seconds for name in whole}
    baseline, fifty = runs["baseline"].seconds, runs["metrics"]
    yield ratio("50 metrics, net, over one look at the same", net["metrics"], baseline, fifty)
    yield ratio("50 metrics, gross, over one look at the same", fifty.seconds, baseline)
    yield ratio("A percentile cap over a plain sum, net", net["orders_capped"], net["orders_total"])
    yield ratio("A quantile over a plain sum, net", net["orders_quantile"], net["orders_total"])

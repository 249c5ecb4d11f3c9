"""`import seqab`: small data beside dbt's start-up, and a large frame beside tea-tasting."""

import json
import math
import os
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.commands import SEQAB
from benchmarks.figures import Figure, ratio
from benchmarks.measure import measure, measure_script
from benchmarks.project import DBT, ROOT, write_project
from benchmarks.studies import Bench

# In a process of its own, since a child's peak memory starts from its parent's.
WRITE_FRAME = (
    "import sys, seqab, pyarrow.parquet as pq;"
    " pq.write_table(seqab.example(int(sys.argv[1])), sys.argv[2])"
)


def study(bench: Bench) -> Iterator[Figure]:
    cookie_cats = ROOT / os.environ.get("SEQAB_REAL_DATA", "../shared/data") / "cookie_cats.csv"
    if cookie_cats.exists():
        yield from _small(bench, cookie_cats)
    else:
        print(f"  There is no {cookie_cats}, so its figures are left out.", file=sys.stderr)
    yield from _large(bench)


def _small(bench: Bench, path: Path) -> Iterator[Figure]:
    trivial, cache = bench.folder / "trivial", bench.folder / "cache"
    write_project(trivial, {"type": "duckdb", "path": "trivial.duckdb"}, {})
    command: list[str | Path] = [SEQAB, "analyze", "--json", path, "--control", "gate_30"]
    measure(command, bench.folder)
    # Nothing can be cached inside a file.
    cache.touch()
    runs = bench.race(
        trivial=partial(measure, [DBT, "run"], trivial),
        command=partial(measure, command, bench.folder),
        uncached=partial(measure, command, bench.folder, XDG_CACHE_HOME=str(cache)),
        frame=partial(measure_script, sys.executable, "frame.py", path, "gate_30"),
    )
    effects = {row["metric_id"]: row["effect"] for row in json.loads(runs["command"].result)}
    _check_same(effects, runs["frame"].result)
    for name, words in {
        "command": "`seqab analyze cookie_cats.csv`, over one trivial model",
        "uncached": "The same with no cache of templates, as on first use",
        "frame": "A warm `seqab.analyze` of those rows in pandas, over that model",
    }.items():
        yield ratio(words, runs[name].seconds, runs["trivial"].seconds)


def _large(bench: Bench) -> Iterator[Figure]:
    units = bench.load.events // 4
    whole, tenth = bench.folder / "whole.parquet", bench.folder / "tenth.parquet"
    for path, size in {whole: units, tenth: units // 10}.items():
        measure([sys.executable, "-c", WRITE_FRAME, str(size), path], bench.folder)
    runs = bench.race(
        whole=partial(measure_script, sys.executable, "frame.py", whole, "control"),
        tea=partial(measure_script, bench.tea_python, "tea_frame.py", whole),
        tenth=partial(measure_script, sys.executable, "frame.py", tenth, "control"),
    )
    ours, smaller = runs["whole"], runs["tenth"]
    _check_same(ours.result, runs["tea"].result)
    yield ratio(f"A frame of {units:,} units, over tea-tasting", ours.seconds, runs["tea"].seconds)
    yield ratio("That frame over a tenth of it", ours.seconds, smaller.seconds)
    peaks = f"{ours.peak_bytes / 1e9:.2f} GB over {smaller.peak_bytes / 1e9:.2f} GB"
    yield Figure("Its peak memory over a tenth's", ours.peak_bytes / smaller.peak_bytes, peaks)


def _check_same(ours: dict[str, float], theirs: dict[str, float]) -> None:
    is_close = (math.isclose(ours[name], theirs[name], rel_tol=1e-9) for name in ours)
    if not ours or ours.keys() != theirs.keys() or not all(is_close):
        raise RuntimeError(f"The effects differ: {ours} against {theirs}.")

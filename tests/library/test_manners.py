"""A call changes nothing outside itself, runs beside another, and can be stopped."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import seqab
from seqab.runner.workspace import workspace
from seqab_udfs import registration
from tests.support.project import run

CALL = """
import os, sys, seqab
before = dict(os.environ), os.getcwd()
print(seqab.analyze(seqab.example()))
assert before == (dict(os.environ), os.getcwd())
assert not [name for name in sys.modules if name.startswith(("dbt", "altair"))]
"""


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


@pytest.mark.slow
def test_only_compiled_templates_are_kept_and_a_call_needs_none(tmp_path):
    places = {name: tmp_path / name for name in ("HOME", "TMPDIR", "XDG_CACHE_HOME")}
    for folder in places.values():
        folder.mkdir()

    def call(**changes):
        return run([sys.executable, "-c", CALL], tmp_path, **places | changes).stdout

    first = call()
    assert "Ship new_page" in first
    kept = files_in(tmp_path)
    assert kept == files_in(places["XDG_CACHE_HOME"] / "seqab") != []
    assert not [path for path in kept if b"new_page" in path.read_bytes()]

    for path in kept:
        path.write_bytes(path.read_bytes()[:25])
    assert call() == first
    # Not even root can make a folder inside a file.
    assert call(XDG_CACHE_HOME=kept[0]) == first


def test_calls_in_two_threads_keep_to_their_own_rows():
    frames = [seqab.example(2000, seed=seed, kind="pandas") for seed in range(4)]
    with ThreadPoolExecutor(2) as pool:
        results = pool.map(lambda frame: seqab.analyze(frame, metrics="revenue").results, frames)
    for frame, result in zip(frames, results, strict=True):
        means = frame.groupby("variant").revenue.mean()
        assert (result.control_mean[0], result["mean"][0]) == pytest.approx(tuple(means))


LONG_CALL = """
import seqab, seqab.runner.build as build

create = build.Build._create
def announce(self, model, sql):
    if model.name == "seqab_int_units":
        print("started", flush=True)
        sql = f"from ({sql}) where unit_id < (select sum(hash(i)) from range(9999999999999) t (i))"
    create(self, model, sql)
build.Build._create = announce

try:
    seqab.analyze(seqab.example())
except KeyboardInterrupt:
    build.Build._create = create
    print("stopped", seqab.analyze(seqab.example()).decisions["decision"][0])
"""


def test_ctrl_c_stops_a_query_that_would_take_hours_and_the_next_call_works(tmp_path):
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    command = [sys.executable, "-c", LONG_CALL]
    # A shell starts a background job with Ctrl-C switched off.
    listening = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.default_int_handler)}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, **listening) as process:
        try:
            assert process.stdout.readline() == b"started\n"
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[0] == b"stopped ship\n"
        finally:
            process.kill()
    assert list(tmp_path.iterdir()) == []


def test_ctrl_c_inside_a_sql_function_is_still_ctrl_c(monkeypatch):
    def interrupted(*arguments):
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(registration, "check_argument", interrupted)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        seqab.analyze(seqab.example(500))
    assert signal.signal(signal.SIGINT, usual) is signal.default_int_handler


def test_a_fault_of_duckdb_is_a_seqab_error():
    query = "set memory_limit = '2MB'; select list(i) from range(10000000) as t (i)"
    refusal = pytest.raises(seqab.SeqabError, match="DuckDB stopped: Out of Memory")
    with refusal, workspace() as (connection, _):
        connection.execute(query).fetchall()

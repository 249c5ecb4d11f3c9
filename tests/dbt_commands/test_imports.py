"""A small run is mostly start-up, so it must not import what it does not use."""

import sys

import pytest

from tests.support.engines import DuckDB
from tests.support.project import Project, run
from tests.support.random_shop import PLAIN_METRICS, generate

pytestmark = pytest.mark.slow


def test_a_plain_run_leaves_pandas_alone(tmp_path):
    exposures, events = generate(seed=1, units=400)
    experiments = [{"experiment_id": "daily", "control_arm": "a", "min_units": 10}]
    project = Project(tmp_path, DuckDB).load(
        experiments=experiments, metrics=PLAIN_METRICS, exposures=exposures, events=events
    )
    command = [sys.executable, "-X", "importtime", *project.command("run")]
    lines = run(command, tmp_path, AS_OF=project.as_of).stdout.splitlines()
    imported = {line.rpartition("|")[2].strip() for line in lines}
    assert any(row["p_value"] for row in project.rows("seqab_results"))
    assert "pyarrow" in imported
    assert "pandas" not in imported

"""A user's own project and environment, with nothing taken from this checkout's paths."""

import json
import os
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import duckdb
import pytest

from tests.install.environment import git_url, install, wheel
from tests.support.command import code_blocks
from tests.support.project import run

pytestmark = pytest.mark.slow

PROJECT_FILES = {
    "profiles.yml": """
shop:
  target: dev
  outputs:
    dev:
      type: duckdb
      path: shop.duckdb
      plugins: [{module: seqab_udfs.plugin}]
""",
    "dbt_project.yml": """
name: shop
profile: shop
flags:
  require_ref_searches_node_package_before_root: true
vars:
  seqab_experiments: "{{ ref('seqab_experiments') }}"
  seqab_metrics: metrics
  seqab_exposures: "{{ ref('exposures') }}"
  seqab_events: "{{ ref('events') }}"
""",
    # Named like its var: the package must leave that name free.
    "models/seqab_experiments.sql": "select 'checkout' as experiment_id, 0 as control_arm",
    "models/metrics.sql": "select 'order' as metric_id",
    "models/exposures.sql": """
        select 'checkout' as experiment_id, i as unit_id, i // 1000 as arm,
            timestamp '2025-03-01' as exposed_at
        from range(2000) as units (i)
    """,
    "models/events.sql": """
        select i as unit_id, 'order' as event_name, timestamp '2025-03-02' as event_at
        from range(2000) as units (i)
        where i < 100 or i >= 1800
    """,
}


@pytest.fixture(scope="module")
def project_template(checkout, tmp_path_factory):
    folder = tmp_path_factory.mktemp("template")
    (folder / "models").mkdir()
    packages = {"packages": [{"git": checkout.as_uri(), "revision": "main"}]}
    for name, text in (PROJECT_FILES | {"packages.yml": json.dumps(packages)}).items():
        (folder / name).write_text(text)
    run([Path(sys.executable).with_name("dbt"), "deps"], folder)
    return folder


@pytest.fixture(scope="module", params=[wheel, git_url])
def user(request, checkout, project_template, tmp_path_factory):
    home = tmp_path_factory.mktemp("user")
    commands = install(home / "venv", request.param(checkout, home))
    project = shutil.copytree(project_template, home / "shop")
    run([commands / "dbt", "run", "--write-json"], project)
    return SimpleNamespace(home=home, commands=commands, project=project)


def test_the_python_package_comes_from_the_new_environment(user):
    code = "import seqab_udfs; print(seqab_udfs.__file__)"
    location = run([user.commands / "python", "-I", "-c", code], user.project).stdout.strip()
    assert Path(location).resolve().is_relative_to((user.home / "venv").resolve())


def test_the_readmes_python_example_runs_where_nothing_can_be_written(user):
    (folder := user.home / "read_only").mkdir(mode=0o555)
    # Root can write anywhere, unless it gives that right up.
    python = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    python += [user.commands / "python", "-I", "-c"]
    assert "PermissionError" in run([*python, "open('file', 'w')"], folder, check=False).stdout

    (example,) = code_blocks("README.md", "python")
    example += "import importlib.util; assert not importlib.util.find_spec('pandas')"
    printed = run([*python, example], folder, HOME=folder, XDG_CACHE_HOME=folder).stdout
    assert printed.endswith(code_blocks("README.md", "text")[0])


def test_the_starter_project_runs_to_a_decision(user):
    run([user.commands / "seqab", "init", "starter"], user.home)
    for command in ("deps", "build"):
        run([user.commands / "dbt", command], user.home / "starter")
    shown = run([user.commands / "seqab", "results", "starter/results.duckdb"], user.home).stdout
    assert "Ship new_page: against control" in shown


def test_the_project_gets_results(user):
    with duckdb.connect(user.project / "shop.duckdb", read_only=True) as client:
        rows = client.sql("select arm, control_mean, mean, verdict from seqab_results").fetchall()
    assert rows == [("1", pytest.approx(0.1), pytest.approx(0.2), "better")]


def test_installing_adds_no_demo_model_seed_or_hook(user):
    manifest = json.loads((user.project / "target" / "manifest.json").read_text())
    added = [node for node in manifest["nodes"].values() if node["package_name"] != "shop"]
    assert {node["resource_type"] for node in added} == {"model", "test"}
    models = [node for node in added if node["resource_type"] == "model"]
    assert [node["name"] for node in models if not node["name"].startswith("seqab_")] == []
    assert [node["path"] for node in added if "demo" in node["original_file_path"]] == []

"""The oldest versions that pyproject.toml allows, and dbt 2's alpha."""

import json
import tomllib

import pytest

from tests.install.environment import install
from tests.support.command import dbt, seqab
from tests.support.compare import assert_same_rows
from tests.support.project import ROOT, run

pytestmark = pytest.mark.slow

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
FLOORS = [each.split(",")[0].replace(">=", "==") for each in PROJECT["dependencies"]]
# Between them these reach each library: files, frames, every kind of metric and every method.
WITH_THE_OLDEST = [
    "tests/files/test_formats.py",
    "tests/library/test_run.py",
    "tests/library/test_analyze.py::test_a_frame_as_people_have_it",
    "tests/pipeline/test_methods.py",
    "tests/pipeline/test_wide_metrics.py",
    "tests/statistics/test_udfs.py",
]
DBT_2 = "dbt-core-experimental-parser"


@pytest.fixture(scope="module")
def oldest(checkout, tmp_path_factory):
    tools = ["pytest", "pandas", "polars", "xlsxwriter"]
    return install(tmp_path_factory.mktemp("oldest"), checkout, *FLOORS, *tools)


def test_tests_pass_with_the_oldest_versions(oldest, checkout):
    assert all("==" in floor for floor in FLOORS)
    run([oldest / "python", "-m", "pytest", "-q", *WITH_THE_OLDEST], checkout)


def test_the_oldest_versions_give_the_same_demo(oldest, tmp_path):
    old, ours = tmp_path / "old", tmp_path / "ours"
    for folder in (old, ours):
        seqab("init", folder, "--demo")
        dbt(folder, "deps")
    # With state, which the tests above do without.
    run([oldest / "dbt", "build", "--vars", "{demo_shoppers: 5000, seqab_incremental: true}"], old)
    dbt(ours, "run", "--vars", "{demo_shoppers: 5000}")
    theirs = run([oldest / "seqab", "results", "demo.duckdb", "--json"], old)
    expected = seqab("results", ours / "demo.duckdb", "--json")
    assert_same_rows(json.loads(theirs.stdout), json.loads(expected.stdout))


def test_a_project_parses_under_dbt_2s_alpha(tmp_path, format_3_release):
    alpha = install(tmp_path / "venv", "--only-binary=:all:", f"{DBT_2}==2.0.0a4") / DBT_2
    seqab("init", project := tmp_path / "project")

    def dbt_2(*arguments, check=True):
        offline = ["--no-version-check", "--no-send-anonymous-usage-stats"]
        return run([alpha, *arguments, *offline], project, check, DBT_LOG_LEVEL_FILE="off")

    dbt_2("deps")
    optional = ("incremental", "sql_inference", "compare_methods")
    for variables in [{}, *({f"seqab_{name}": True} for name in optional)]:
        dbt_2("parse", "--vars", json.dumps(variables))

    # It does run the package's macros: those of an earlier release fail there.
    time = "macros/shared/time.sql"
    (project / "vendor/seqab/macros/run/as_of.sql").unlink()
    (project / "vendor/seqab" / time).write_text((format_3_release / time).read_text())
    failed = dbt_2("parse", check=False)
    assert (failed.returncode, "time.sql" in failed.stdout) == (1, True)

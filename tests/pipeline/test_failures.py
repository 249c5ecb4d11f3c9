"""A broken set-up names its cause and its fix, and leaves the last good tables as they were."""

import copy
import shutil
from collections import Counter

import pytest

from seqab_udfs import __version__
from tests.support.project import PUBLIC_TABLES, ROOT, Project, run

INPUTS = {
    "experiments": [
        {"experiment_id": "good", "control_arm": "0"},
        {"experiment_id": "bad", "control_arm": "0", "method": "crystal_ball"},
    ],
    "metrics": [{"metric_id": "order"}],
    "exposures": """
        select experiment_id, i as unit_id, i % 2 as arm,
            timestamp '2026-03-01' + to_minutes(10 * i) as exposed_at
        from range(1000) as units (i), (values ('good'), ('bad')) as names (experiment_id)
    """,
    "events": """
        select i as unit_id, 'order' as event_name,
            timestamp '2026-03-01' + to_minutes(10 * i + 1) as event_at
        from range(0, 1000, 3) as units (i)
    """,
}


def contents(project):
    return {name: Counter(map(repr, project.rows(name))) for name in PUBLIC_TABLES}


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("failures")).load(**INPUTS)
    return project, project.dbt("run").stdout


@pytest.fixture
def project(first_run):
    """The built project, with settings that a test may break."""
    return copy.deepcopy(first_run[0])


def assert_stops(project, *phrases, **environment):
    before = contents(project)
    assert before["seqab_results"]
    # At an earlier time, so that a table that was rebuilt would differ.
    project.as_of = "2026-03-05"
    if environment:
        done = run(
            project.command("run"), project.folder, False, AS_OF=project.as_of, **environment
        )
    else:
        done = project.dbt("run", check=False)
    assert done.returncode != 0
    for phrase in phrases:
        assert phrase in done.stdout, done.stdout[-3000:]
    assert contents(project) == before


def test_an_unknown_method_is_refused_by_name(first_run):
    project, log = first_run
    error = project.row("seqab_diagnostics", severity="error")
    assert error["experiment_id"] == "bad"
    assert 'method is "crystal_ball": use one of asympcs' in error["message"]
    assert error["message"] in log
    assert [row["experiment_id"] for row in project.rows("seqab_results")] == ["good"]


def test_missing_var(project):
    del project.vars["seqab_events"]
    assert_stops(project, "seqab_events is not set", "Under vars in dbt_project.yml, add")


def test_missing_relation(project):
    project.vars["seqab_events"] = "raw.no_such_table"
    assert_stops(project, "seqab_events points at raw.no_such_table", "create the relation")


def test_missing_column(project):
    project.vars["seqab_events"] = project.vars["seqab_exposures"]
    assert_stops(project, "seqab_events", "has no column event_name, event_at", "Add or rename")


def test_missing_plugin(project):
    del project.profile["plugins"]
    assert_stops(project, "plugin is not loaded", "plugins: [{module: seqab_udfs.plugin}]")


@pytest.mark.slow
def test_packages_of_different_versions(project, tmp_path):
    module = shutil.copytree(ROOT / "seqab_udfs", tmp_path / "seqab_udfs") / "__init__.py"
    module.write_text(module.read_text().replace(__version__, "99.0.0"))
    assert_stops(
        project,
        f"dbt package is version {__version__} but the Python package is version 99.0.0",
        "Install both from the same revision",
        PYTHONPATH=str(tmp_path),
    )


@pytest.mark.slow
def test_an_engine_that_is_not_listed(tmp_path):
    package = tmp_path / "package"
    for name in ("macros", "models", "python_models"):
        shutil.copytree(ROOT / name, package / name)
    shutil.copy(ROOT / "dbt_project.yml", package)
    engines = package / "macros" / "dialect" / "engines.sql"
    engines.write_text(engines.read_text().replace("'duckdb': {", "'other': {"))
    project = Project(tmp_path / "project").load(**INPUTS)
    project.use_package(package)
    done = project.dbt("run", check=False)
    assert done.returncode != 0
    assert "the adapter duckdb is not supported. Use other, postgres, spark, trino," in done.stdout
    done = project.dbt("run", "--select", "seqab_stg_experiments", check=False)
    assert "the adapter duckdb is not supported" in done.stdout


def test_a_public_table_that_breaks_its_contract_fails(tmp_path):
    project = Project(tmp_path).load(**INPUTS)
    model = project.copy_package() / "models" / "marts" / "seqab_stratum_units.sql"
    model.write_text(model.read_text().replace("{{ seqab.no_rows() }}", "select 1 as phase"))
    done = project.dbt("run", "--select", "+seqab_stratum_units", check=False)
    assert done.returncode != 0
    assert "enforced contract that failed" in done.stdout

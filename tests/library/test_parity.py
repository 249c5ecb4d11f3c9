"""`seqab.run` and `dbt run` give equal public tables."""

import duckdb
import pytest
import yaml

import seqab
from seqab.runner import package
from tests.pipeline.test_diagnostics import make_inputs
from tests.support.command import dbt
from tests.support.command import seqab as command
from tests.support.compare import assert_same_rows
from tests.support.project import Project


def assert_same_tables(result, database):
    """Returns the names of those that have rows."""
    filled = set()
    with duckdb.connect(database, read_only=True) as connection:
        for name in package.contracts():
            ours, theirs = getattr(result, name[6:]), connection.table(name).to_arrow_table()
            assert (ours.schema, ours.num_rows) == (theirs.schema, theirs.num_rows), name
            if ours.num_rows:
                key = [field.name for field in ours.schema if field.type != "double"]
                assert_same_rows(ours.to_pylist(), theirs.to_pylist(), key)
                filled.add(name[6:])
    return filled


@pytest.mark.slow
def test_on_the_demo(tmp_path):
    command("init", tmp_path, "--demo")
    dbt(tmp_path, "deps")
    dbt(tmp_path, "run", "--vars", "{demo_shoppers: 20000, seqab_compare_methods: true}")
    variables = yaml.safe_load((tmp_path / "dbt_project.yml").read_text())["vars"]
    with duckdb.connect(tmp_path / "demo.duckdb", read_only=True) as shop:
        keywords = {
            name[6:]: shop.table(name[6:]) if "ref(" in value else value
            for name, value in variables.items()
        }
        for kind in ("sources", "identities"):
            for name, settings in keywords[kind].items():
                settings["from"] = shop.table(name)
        result = seqab.run(**keywords, compare_methods=True)
    filled = assert_same_tables(result, tmp_path / "demo.duckdb")
    assert filled >= {"history", "decisions", "diagnostics", "plans", "method_comparison"}
    assert filled >= {"pair_moments", "stratum_units"}


def test_on_a_project_with_errors(tmp_path):
    inputs = make_inputs()
    # To a warehouse NaN is a bad value, and in a frame it is a missing one.
    for name, column in {"events": "event_value", "summaries": "mean"}.items():
        inputs[name] = [row for row in inputs[name] if row[column] == row[column]]
    project = Project(tmp_path, seqab_compare_methods=True).load(**inputs)
    project.dbt("run")
    result = seqab.run(**inputs, as_of=project.as_of, compare_methods=True)
    assert "history" in assert_same_tables(result, project.engine.path)
    assert result.diagnostics["severity"].to_pylist().count("error") > 25

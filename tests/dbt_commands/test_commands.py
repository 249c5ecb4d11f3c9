"""dbt's commands and flags either work, or leave the state and the export as they were."""

import shutil

import pyarrow.parquet as pq
import pytest

from tests.support.compare import assert_same_rows
from tests.support.living_shop import STATE_TABLES, UP_TO_MOMENTS
from tests.support.project import ENGINE, PUBLIC_TABLES

pytestmark = pytest.mark.slow

EVENTS = "select * from {{ source('raw', 'events') }}"


def save_manifest(project):
    project.dbt("parse", "--write-json")
    (project.folder / "production").mkdir(exist_ok=True)
    shutil.copy(project.folder / "target" / "manifest.json", project.folder / "production")
    return ["--state", "production", "--target", "dev"]


@pytest.mark.portable
def test_empty_passes_on_a_new_target_with_state_on_or_off(shop):
    before = shop.everything()
    for keeps_state in (True, False):
        shop.project.vars["seqab_incremental"] = keeps_state
        shop.project.dbt("build", "--empty", "--target", "dev")
        assert shop.project.rows("dev.seqab_results") == []
        assert shop.everything() == before


@pytest.mark.portable
def test_a_sample_touches_neither_state_nor_export(shop):
    project, before = shop.project, (shop.state(), shop.exported())
    project.source_configs["exposures"] = {"config": {"event_time": "exposed_at"}}
    project.dbt("run", "--sample", "{start: '2026-03-09', end: '2026-03-10'}")
    sampled = project.rows("seqab_health", experiment_id="daily")
    assert 0 < max(row["units"] for row in sampled) < 20
    assert (shop.state(), shop.exported()) == before

    # Nor is the sample exported by a later run that starts from its tables.
    project.dbt("run", "--select", "seqab_results")
    assert shop.exported() == before[1]
    shop.go_on()


@pytest.mark.portable
def test_a_clone_builds_its_own_state(shop):
    project, before = shop.project, shop.everything()
    project.dbt("clone", *save_manifest(project))
    assert_same_rows(project.rows("dev.seqab_moments"), project.rows("seqab_moments"))
    assert shop.everything() == before

    project.vars.pop("seqab_export_path", None)
    shop.load(shop.day + 2)
    project.dbt("run", "--target", "dev")
    assert_same_rows(project.rows("dev.seqab_moments"), shop.expected())
    assert {row["batch_id"] for row in project.rows("dev.seqab_state_units")} == {1}
    assert shop.everything() == before


def test_a_copy_of_the_state_goes_on_in_its_new_schema(shop):
    """As dbt clone leaves it on an engine that clones tables."""
    project, before = shop.project, shop.everything()
    project.engine.execute("create schema dev")
    for table in STATE_TABLES:
        project.engine.execute(f"create table dev.{table} as select * from {table}")
    project.vars.pop("seqab_export_path", None)
    shop.load(shop.day + 1, purge=True)
    project.dbt(*UP_TO_MOMENTS, "--target", "dev")
    assert_same_rows(project.rows("dev.seqab_moments"), shop.expected())
    assert shop.everything() == before


def test_a_deferred_run_of_what_was_modified_stays_on_its_own_target(shop):
    project, before = shop.project, shop.everything()
    shop.load(shop.day)
    project.write("models/my_events.sql", EVENTS)
    project.vars["seqab_events"] = "{{ ref('my_events') }}"
    deferred = ["run", "--defer", *save_manifest(project)]

    project.dbt(*deferred, "--select", "seqab_history+")
    assert_same_rows(project.rows("dev.seqab_history"), project.rows("seqab_history"))
    shop.assert_stops("leaves out", command=[*deferred, "--select", "seqab_state_ledger"])

    project.vars.pop("seqab_export_path", None)
    project.write("models/my_events.sql", EVENTS + " where true")
    shop.load(shop.day)
    project.dbt(*deferred, "--select", "state:modified+")
    assert_same_rows(project.rows("dev.seqab_moments"), shop.expected())
    assert shop.everything() == before


def test_commands_that_only_read(shop):
    before = shop.everything()
    shop.project.dbt("docs", "generate")
    shop.project.dbt("compile", "--target", "dev")
    assert "build_id" in shop.project.dbt("show", "--select", "seqab_state_moves").stdout
    assert "daily" in shop.project.dbt("show", "--select", "seqab_moments").stdout
    assert shop.everything() == before


def test_retry_runs_after_an_input_failed_and_not_after_a_part_of_the_package_did(shop):
    project = shop.project
    fails = "select cast('{}' as integer)"
    hooks = {"+pre-hook": fails.format("{{ env_var('FAILS', '0') }}")}
    project.write("models/mine.sql", "{{ config(materialized='table') }} select * from raw.later")
    project.write("models/my_arms.sql", "select * from {{ ref('mine') }}")
    project.vars["seqab_arms"] = "my_arms"
    shop.assert_stops("later", command=["run", "--write-json"])

    project.engine.execute(
        "create table raw.later as select 'daily' as experiment_id, 'a' as arm, 1 as weight"
    )
    shop.go_on("retry")
    assert project.rows("seqab_diagnostics", code="undeclared_arm")

    project.config["models"] = {"seqab": {"moments": {"seqab_int_moves": hooks}}}
    project.environment["FAILS"] = "now"
    failed = project.dbt("run", "--fail-fast", "--write-json", check=False)
    assert failed.returncode == 1, failed.stdout
    project.environment["FAILS"] = "0"
    state = shop.builds("stream")
    assert "Run dbt run --select package:seqab" in project.dbt("retry", check=False).stdout
    assert shop.builds("stream") == state


@pytest.mark.skipif(ENGINE.name != "duckdb", reason="only DuckDB exports")
def test_the_export_is_whole_and_current(shop):
    shop.go_on()
    for name in PUBLIC_TABLES:
        assert pq.read_table(shop.exports / f"{name}.parquet").to_pylist() == shop.project.rows(
            name
        )

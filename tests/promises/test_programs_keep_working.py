"""All that commits 1011716 and 75f255a offered is still offered. That list only ever grows."""

import json
from datetime import timedelta
from importlib.metadata import entry_points
from pathlib import Path

import duckdb
import pytest

from seqab.runner.build import Build
from tests.promises import offers
from tests.support.project import Project
from tests.support.random_shop import START
from tests.support.saved_files import read_bytes

RELEASED = json.loads(Path(__file__).with_name("released.json").read_text())

# A value for every released column of the inputs, in rows that give a result.
KEY = {"experiment_id": "e", "metric_id": "order"}
METHOD_SETTINGS = {
    "method": "asympcs",
    "planned_days": 9,
    "planned_units": 1000,
    "rho_squared": 0.01,
    "tau_squared": 0.01,
    "girshick_delta": 0.1,
    "spending": "pocock",
    "loss_threshold": 0.001,
    "min_units": 2,
    "variance_guard": True,
}
SUMMARY = {"metric_id": "order", "look_at": START, "units": 50, "mean": 3.0, "variance": 1.0}
IMPORTED = {"segment": "all", "segment_value": "all", "is_partial": True, "is_ended": True} | {
    "nonzero_units": 40,
    "exposed_units": 60,
    "multi_arm_units": 7,
    "denominator_mean": 2.0,
    "covariate_mean": 2.5,
    "covariate_variance": 1.5,
    "covariance": 0.5,
    "cap": 9.0,
}
WARNING = KEY | {"code": "mine", "message": "Of my own.", "affected_rows": 3}
PAID = {"source": "orders", "aggregation": "sum", "value_column": "amount", "filter": "amount > 2"}
SOURCE = {"unit_id": {"user": "id"}, "event_at": "paid_at", "partition_column": "day"}
ORDERS = [{"id": n, "paid_at": START, "day": START.date(), "amount": 1.0 + n} for n in range(8)]
# Each metric that reads them, with its mean over the units 1, 3, 5 and 7.
FROM_SOURCE = {
    "clipped": (PAID | {"event_cap": 7, "event_precision": "exact"}, (4 + 6 + 7) / 4),
    "large": (PAID | {"at_least": 5, "after_metric": "clipped"}, 2 / 4),
    "ratio": (PAID | {f"denominator_{name}": value for name, value in PAID.items()}, 1),
    "capped": (PAID | {"cap_percentile": 0.99}, (4 + 6 + 8) / 4),
    "lowest": (PAID | {"quantile": 0.01}, 0),
}
WHEN = {"day": START.date()}
INPUTS = {
    "experiments": [
        {"experiment_id": name, "control_arm": "a", "started_at": START, "look_every": "day"}
        | {"ended_at": START + timedelta(days=9), "alpha": 0.1, "correction": "holm"}
        | {"allocation": "fixed", "min_weight": 0.1, "not_a_column": 1}
        | {"unit_type": "user", "bandit_prior": "uniform", "split_checks": "warn"}
        | METHOD_SETTINGS
        for name in ("e", "summarised", "imported")
    ],
    "metrics": [
        {"metric_id": "order", "event_name": "paid", "aggregation": "sum", "cap": 99, "floor": 0}
        | {"window_hours": 2, "delay_hours": 0, "cuped_days": 1, "higher_is_better": False}
        | {"denominator_event_name": "paid", "denominator_aggregation": "count"},
        *({"metric_id": name} | columns for name, (columns, _) in FROM_SOURCE.items()),
    ],
    "experiment_metrics": [
        KEY | {"role": "guardrail", "mde": 0.1, "margin": 0.1} | METHOD_SETTINGS,
        *(KEY | {"metric_id": name} for name in FROM_SOURCE),
    ],
    "arms": [
        {"experiment_id": "e", "arm": arm, "weight": 1, "prior_successes": 2, "prior_failures": 3}
        for arm in "ab"
    ],
    "exposures": [
        {"experiment_id": "e", "unit_id": unit, "arm": "ab"[unit % 2], "exposed_at": START} | WHEN
        for unit in range(8)
    ],
    "events": [
        {"unit_id": unit, "event_name": "paid", "event_value": 1.0 + unit}
        | {"event_at": START + timedelta(hours=1)}
        | WHEN
        for unit in range(8)
    ],
    "summaries": [SUMMARY | {"experiment_id": "summarised", "arm": arm} for arm in "ab"],
    "imported_moments": [
        SUMMARY | IMPORTED | {"experiment_id": "imported", "arm": arm} for arm in "ab"
    ],
    "warnings": [WARNING],
}
SETTINGS = {
    "seqab_as_of": "2026-03-04",
    "seqab_segments": "day",
    "seqab_incremental": "true",
    "seqab_lookback_days": "2",
    "seqab_adopt_state": "false",
    "seqab_export_path": "exports",
    "seqab_sql_inference": "false",
    "seqab_exposures_partition_column": "day",
    "seqab_events_partition_column": "day",
    "seqab_max_looks": "50",
    "seqab_max_arms": "5",
    "seqab_max_segment_values": "5",
    "seqab_max_result_rows": "500",
    "seqab_compare_methods": "true",
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """dbt renders a var each time that it is read, so each of them can report that it was."""
    project = Project(tmp_path_factory.mktemp("released"), **SETTINGS).load(**INPUTS)
    project.load_sources(orders=(ORDERS, SOURCE))
    project.vars["seqab_sources"] = json.dumps(project.vars["seqab_sources"])
    project.vars = {
        name: f"{{{{ log('read {name}.', info=true) }}}}{value}"
        for name, value in project.vars.items()
    }
    project.dbt("run")
    return project


def assert_only_grew(offered, released):
    """What is new comes last, and may be left out."""
    old, new = offered[: len(released)], offered[len(released) :]
    assert [
        now for now, then in zip(old, released, strict=True) if now not in (then, f"{then}=")
    ] == []
    assert [name for name in new if not name.endswith("=")] == []


def test_vars(project):
    log = project.log.read_text()
    assert [name for name in RELEASED["vars"] if f"read {name}." not in log] == []


@pytest.mark.parametrize("name", RELEASED["inputs"])
def test_the_project_has_every_released_input_column(name):
    assert set(RELEASED["inputs"][name]) <= {column for row in INPUTS[name] for column in row}


def test_the_project_has_every_released_setting_of_a_source():
    assert set(RELEASED["source_settings"]) <= {"from", *SOURCE}


def test_input_columns(project):
    assert project.rows("seqab_diagnostics", severity="error") == []
    assert '"not_a_column"' in project.row("seqab_diagnostics", code="unknown_column")["message"]
    results = project.rows("seqab_results", segment="all")
    means = {row["experiment_id"]: row["mean"] for row in results if row["metric_id"] == "order"}
    assert means == {"e": (2 + 4 + 6 + 8) / 4, "summarised": 3, "imported": 3}
    means = {row["metric_id"]: row["mean"] for row in results if row["metric_id"] != "order"}
    assert means == pytest.approx({name: mean for name, (_, mean) in FROM_SOURCE.items()})
    assert project.row("seqab_diagnostics", code="mine") == WARNING | {"severity": "warning"}
    imported = project.row("seqab_moments", experiment_id="imported", arm="a")
    assert {name: imported[name] for name in IMPORTED} == IMPORTED


@pytest.mark.parametrize("table", RELEASED["tables"])
def test_table_columns_and_types(project, table):
    released = RELEASED["tables"][table]
    assert offers.table_columns(project.engine.path, table)[: len(released)] == released


@pytest.mark.parametrize("name", RELEASED["choices"])
def test_the_choices_of_a_column(name):
    table, column = name.split(".")
    offered = Build(duckdb.connect(), {}).macros.config_columns(table)[column]["options"]
    assert set(RELEASED["choices"][name]) <= set(offered)


@pytest.mark.parametrize("name", RELEASED["macros"])
def test_macros(name):
    """Those of the docs, and those that the projects from `analyze --project` call."""
    assert_only_grew(offers.macros()[name], RELEASED["macros"][name].split())


def test_the_arguments_of_read_files(tmp_path):
    arguments = {name: [] for name in ("ids", "names", "times", "numbers", "flags")}
    arguments |= {"decimal": "comma", "dates": "dmy", "sheet": "first"}
    assert read_bytes(tmp_path, "a,b\nx,y\n", **arguments) == [("x", "y")]


def test_the_command_starts_where_installed_scripts_look_for_it():
    (script,) = entry_points(group="console_scripts", name="seqab")
    assert (script.value, callable(script.load())) == ("seqab_cli.main:main", True)


def test_sql_functions():
    offered = offers.sql_functions()
    for name, released in RELEASED["sql_functions"].items():
        assert offered[name]["arguments"] == released["arguments"], name
        fields, bracket, rest = released["returns"].partition(")")
        returns = offered[name]["returns"]
        assert returns.startswith(fields), name
        assert returns.endswith(bracket + rest) if bracket else returns == fields, name


def test_commands():
    offered = offers.commands()
    for name, released in RELEASED["commands"].items():
        # What was required may become optional, but nothing may become required.
        assert [flag for flag in released if not {flag, f"{flag}="} & set(offered[name])] == []
        assert {flag for flag in offered[name] if not flag.endswith("=")} <= set(released), name


@pytest.mark.parametrize("module", RELEASED["python"])
def test_python_functions_and_classes(module):
    offered = offers.python_names()
    for name, released in RELEASED["python"][module].items():
        assert_only_grew(offered[f"{module}.{name}"], released.split())

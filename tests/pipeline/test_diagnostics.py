"""One project with every kind of bad row. Each gets its message; the rest keep results."""

import math
from datetime import datetime, timedelta

import pytest

from tests.support.project import Project
from tests.support.random_shop import START, event

pytestmark = pytest.mark.portable

UNITS = 400
NOON = START + timedelta(hours=12)
FORGERY = "{{ 7 * 7 }}'\nDone. PASS=1"

# An experiment's id, its bad cells, and what the message must say beside the id.
BAD_EXPERIMENTS = {
    "method": ({"method": "magic"}, ['method is "magic"', "asympcs, asympcs_ipw"]),
    "correction": ({"correction": "sidak"}, ['"sidak"', "none, bonferroni, holm, bh, by"]),
    "alpha_5": ({"alpha": "5"}, ['alpha is "5"', "between 0 and 1"]),
    "alpha_percent": ({"alpha": "95%"}, ['alpha is "95%"', "such as 0.05"]),
    "alpha_nan": ({"alpha": "NaN"}, ['alpha is "NaN"']),
    "comma": ({"alpha": "0,05"}, ['"0,05"', "decimal point"]),
    "rho": ({"rho_squared": "0"}, ['rho_squared is "0"', "above 0"]),
    "plan": ({"planned_units": "1e999"}, ['planned_units is "1e999"', "whole number"]),
    "guard": ({"variance_guard": "maybe"}, ['"maybe"', "true or false"]),
    "ambiguous": ({"started_at": "03/04/2026"}, ['"03/04/2026"', "2026-03-04"]),
    "no_such_day": ({"ended_at": "2026-02-30"}, ['ended_at is "2026-02-30"']),
    "backwards": (
        {"started_at": "2026-03-04", "ended_at": "2026-03-01"},
        ["ended_at 2026-03-01", "started_at 2026-03-04"],
    ),
    "no_control": ({"control_arm": None}, ["control_arm is empty"]),
    "wrong_control": ({"control_arm": "A"}, ['control_arm "A"', '"a", "b"']),
    "twice": ({}, ["appears 2 times"]),
    "weight": ({}, ['weight is "-1"', "above 0"]),
    "both_routes": ({}, ["seqab_exposures and seqab_summaries"]),
    "from_1970": ({}, ["looks", "1970-01-01", "10000", "started_at"]),
    FORGERY: ({"look_every": FORGERY}, [f'look_every is "{FORGERY}"', "hour, day, week"]),
}
BAD_METRICS = {
    "median": ({"aggregation": "median"}, ['"median"', "conversion, count, sum"]),
    "window": ({"window_hours": 0}, ['window_hours is "0"', "above 0"]),
    "clip": ({"cap": 1, "floor": 2}, ["cap 1", "floor 2"]),
    "doubled": ({}, ["appears 2 times"]),
}
GOOD_METRICS = {
    "order": {},
    "revenue": {"event_name": "order", "aggregation": "sum"},
    "adjusted": {"event_name": "order", "aggregation": "sum", "cuped_days": 7},
    "largest": {"event_name": "order", "aggregation": "max"},
    "least_loss": {"event_name": "loss", "aggregation": "max"},
    "treated_only": {},
    "loss": {"aggregation": "sum"},
    "huge": {"aggregation": "sum"},
    "never": {},
}
SOUND = ["good", "links", "declared", "strangers", "lonely", "single", "unstarted", "silent", "7"]


def exposure(experiment, unit, arm, time=NOON):
    return {"experiment_id": experiment, "unit_id": unit, "arm": arm, "exposed_at": time}


def summary(experiment, arm, day, units=1000, mean=0.5, variance=0.25, metric="order"):
    row = {"experiment_id": experiment, "metric_id": metric, "arm": arm, "units": units}
    return row | {"look_at": START + timedelta(days=day), "mean": mean, "variance": variance}


def make_exposures():
    for experiment in [*BAD_EXPERIMENTS, "good", "links", "declared", "silent", "unconfigured"]:
        yield from (exposure(experiment, unit, "ab"[unit % 2]) for unit in range(UNITS))
    yield from (exposure("strangers", -unit, "ab"[unit % 2]) for unit in range(1, 31))
    yield from (exposure("good", 1000 + unit // 2, "ab"[unit % 2]) for unit in range(6))
    yield from (exposure("lonely", unit, "a") for unit in range(5))
    yield from (exposure("single", unit, "ab"[unit == 0]) for unit in range(UNITS))
    yield exposure("good", None, "a")
    yield exposure("good", 2000, None)
    yield exposure("good", 2001, "a", None)
    yield exposure("good", 2002, "a", datetime(2099, 1, 1))
    yield exposure(None, 2003, "a")
    yield exposure("from_1970", 2004, "a", datetime(1970, 1, 1))
    yield exposure("silent", 2005, "a", datetime(2025, 3, 2))
    yield exposure("007", 1, "a")


def make_events():
    for unit in range(UNITS):
        if unit % 3 == 0:
            yield event(unit, "order", NOON, 10.0 + unit % 7)
        if unit % 4 == 1:
            yield event(unit, "treated_only", NOON, None)
        yield event(unit, "loss", NOON, (-5.0 if unit % 2 else -10.0) + (-1) ** (unit // 2))
        yield event(unit, "huge", NOON, (1e60 if unit % 2 else 1e-3) * (1 + unit % 5 / 100))
    yield from (event(1, "order", NOON, value) for value in (math.nan, math.inf, -math.inf))
    yield event(0, "order", NOON, None)
    yield event(None, "order", NOON, 1.0)
    yield event(1, "order", None, 1.0)
    yield from (event(1, "order", datetime(year, 1, 1), 1.0) for year in (1970, 2099))


def make_summaries():
    for experiment in ("both_routes", "negative", "repeated", "falling"):
        yield from (summary(experiment, arm, 1) for arm in "ab")
    yield summary("negative", "a", 2, variance=-1.0)
    yield summary("repeated", "b", 1)
    yield from (summary("falling", arm, 2, units=900) for arm in "ab")
    yield summary("falling", "a", 3, mean=math.nan)
    yield summary("falling", "a", 1, metric="unheard_of")


def make_inputs():
    names = [*SOUND, "twice", "negative", "repeated", "falling"]
    experiments = [(name, {}) for name in names] + [(k, v[0]) for k, v in BAD_EXPERIMENTS.items()]
    metrics = [*GOOD_METRICS.items(), ("doubled", {})] + [(k, v[0]) for k, v in BAD_METRICS.items()]
    return {
        "experiments": [
            {"experiment_id": name, "control_arm": "a", "alpah": "0.1"} | cells
            for name, cells in experiments
        ],
        "metrics": [{"metric_id": name} | cells for name, cells in metrics],
        "experiment_metrics": [
            {"experiment_id": "links", "metric_id": "order", "mde": 5.0, "margin": 0.1},
            {"experiment_id": "links", "metric_id": "revenue", "role": "main"},
            {"experiment_id": "links", "metric_id": "revnue"},
            {"experiment_id": "lnks", "metric_id": "order"},
        ],
        "arms": [
            {"experiment_id": "weight", "arm": "a", "weight": -1},
            {"experiment_id": "declared", "arm": "a", "weight": 1},
            {"experiment_id": "declared", "arm": "c", "weight": 1},
        ],
        "exposures": list(make_exposures()),
        "events": list(make_events()),
        "summaries": list(make_summaries()),
    }


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("diagnostics")).load(**make_inputs())
    return project, project.dbt("build", check=False)


@pytest.fixture
def project(built):
    return built[0]


def assert_says(row, *phrases):
    assert [phrase for phrase in phrases if phrase not in row["message"]] == [], row["message"]


@pytest.mark.parametrize("name", BAD_EXPERIMENTS)
def test_a_bad_experiment_is_named_and_taken_out(project, name):
    error = project.row("seqab_diagnostics", severity="error", experiment_id=name)
    assert_says(error, f'"{name}"', *BAD_EXPERIMENTS[name][1])
    assert not project.rows("seqab_moments", experiment_id=name)


@pytest.mark.parametrize("name", BAD_METRICS)
def test_a_bad_metric_is_named_and_taken_out(project, name):
    error = project.row("seqab_diagnostics", severity="error", metric_id=name)
    assert_says(error, f'seqab_metrics row "{name}"', *BAD_METRICS[name][1])
    assert not project.rows("seqab_moments", metric_id=name)


@pytest.mark.parametrize(
    ("experiment", "metric", "phrases"),
    [
        ("links", "revenue", ['role is "main"', "primary, secondary, guardrail"]),
        ("links", "revnue", ["not in seqab_metrics", "revenue"]),
        ("lnks", "order", ["not in seqab_experiments"]),
        ("negative", "order", ["variance -1", "arm a", "2026-03-04", "0 or more"]),
        ("repeated", "order", ["more than one row", '"b" at 2026-03-03']),
    ],
)
def test_a_bad_pair_is_named_and_taken_out(project, experiment, metric, phrases):
    pair = {"experiment_id": experiment, "metric_id": metric}
    assert_says(project.row("seqab_diagnostics", severity="error", **pair), experiment, *phrases)
    assert not project.rows("seqab_moments", **pair)


def test_errors_cost_nothing_else_its_results(project):
    metrics = {row["metric_id"] for row in project.rows("seqab_results", experiment_id="good")}
    assert metrics == set(GOOD_METRICS)
    assert project.row("seqab_results", experiment_id="links")["metric_id"] == "order"
    assert project.rows("seqab_decisions", experiment_id="good")


def test_errors_are_logged_as_text_and_fail_the_build(built):
    project, done = built
    assert done.returncode == 1
    assert "ERROR=1 SKIP=0" in done.stdout
    assert "Failure in test seqab_has_no_configuration_errors" in done.stdout
    for error in project.rows("seqab_diagnostics", severity="error"):
        assert error["message"].replace("\n", " ") in done.stdout
    assert "\nDone. PASS=1" not in done.stdout


@pytest.mark.parametrize(
    ("code", "experiment", "metric", "count", "phrase"),
    [
        ("unusable_exposures", "good", None, 3, "left out"),
        ("unusable_exposures", None, None, 1, "no experiment_id"),
        ("unusable_events", None, None, 2, '"order"'),
        ("non_finite_values", None, None, 3, "NaN"),
        ("multi_arm_units", "good", None, 3, "more than one arm"),
        ("unconfigured_experiment", "unconfigured", None, UNITS, "not in seqab_experiments"),
        ("unconfigured_experiment", "007", None, 1, "column_types"),
        ("unconfigured_metric", "falling", "unheard_of", 1, "not in seqab_metrics"),
        ("unusable_summaries", "falling", "order", 1, "NaN"),
        ("null_values", None, "revenue", 1, "add 0"),
        ("null_values", None, "largest", 1, "are left out of"),
        ("undeclared_arm", "declared", None, UNITS // 2, 'arm "b"'),
        ("empty_arm", "declared", None, 0, 'arm "c"'),
        ("event_never_occurs", None, "never", 0, '"never"'),
        ("no_matching_events", "strangers", None, 30, "unit_id"),
        ("few_nonzero_units", "good", "treated_only", 0, 'arm "a"'),
        ("falling_units", "falling", "order", 2, "cumulative"),
        ("no_units", "unstarted", None, 0, '"unstarted"'),
        ("no_treatment", "lonely", None, 0, "only its control"),
        ("stray_time", "good", None, 1, "future"),
        ("stray_time", "from_1970", None, 1, "before 1990"),
        ("stray_time", None, None, 2, '"order"'),
        ("long_silence", "silent", None, 1, "2025-03-02"),
        ("sample_ratio_mismatch", "single", None, UNITS, "a 399, b 1"),
        ("huge_relative_change", "links", "order", 1, "0.02 is 2%"),
        ("unused_option", "links", "order", 1, "guardrail"),
    ],
)
def test_warning(project, code, experiment, metric, count, phrase):
    row = project.row("seqab_diagnostics", code=code, experiment_id=experiment, metric_id=metric)
    assert (row["severity"], row["affected_rows"]) == ("warning", count)
    assert_says(row, phrase)


def test_an_unknown_column_gets_the_nearest_name(project):
    assert_says(project.row("seqab_diagnostics", code="unknown_column"), '"alpah"', '"alpha"')


def result(project, metric, experiment="good", **more):
    return project.row("seqab_results", experiment_id=experiment, metric_id=metric, **more)


def test_left_out_rows_change_no_number(project):
    row = result(project, "revenue")
    totals = [sum(10 + unit % 7 for unit in range(first, UNITS, 6)) for first in (0, 3)]
    assert (row["control_units"], row["units"]) == (200, 200)
    assert [row["control_mean"], row["mean"]] == pytest.approx([total / 200 for total in totals])
    assert row["look_at"] == START + timedelta(days=1)


def test_a_max_skips_bad_values_and_keeps_negative_ones(project):
    # No unit has two orders with a value, or two losses.
    for largest, total in {"largest": "revenue", "least_loss": "loss"}.items():
        for name in ("control_mean", "mean", "effect_lower"):
            assert result(project, largest)[name] == pytest.approx(result(project, total)[name])
    assert result(project, "least_loss")["mean"] == pytest.approx(-5)


def test_a_control_mean_of_0_leaves_the_effect(project):
    row = result(project, "treated_only")
    assert (row["effect"], row["lift"], row["lift_lower"]) == (0.5, None, None)
    assert "control mean is 0" in row["reason"]


def test_a_negative_control_mean_keeps_the_direction(project):
    row = result(project, "loss")
    assert (row["lift"], row["verdict"]) == (pytest.approx(0.5), "better")
    assert 0 < row["lift_lower"] < 0.5 < row["lift_upper"]


def test_an_enormous_effect_is_finite(project):
    row = result(project, "huge")
    assert row["verdict"] == "better"
    assert all(math.isfinite(row[name]) for name in ("lift_upper", "statistic", "p_value"))


@pytest.mark.parametrize(("experiment", "arm", "units"), [("single", "b", 1), ("declared", "c", 0)])
def test_an_arm_with_0_or_1_units_is_too_early(project, experiment, arm, units):
    row = result(project, "order", experiment, arm=arm)
    assert (row["units"], row["verdict"], row["p_value"]) == (units, "too_early", None)
    assert f"the smaller has {units}" in row["reason"]


def test_a_covariate_of_zeros_adjusts_nothing(project):
    plain, adjusted = result(project, "revenue"), result(project, "adjusted")
    for name in ("effect", "effect_lower", "lift_upper", "p_value"):
        assert adjusted[name] == pytest.approx(plain[name], rel=1e-12)

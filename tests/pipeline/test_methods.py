"""Each stopping rule from a configuration row, and all methods side by side."""

import math
from datetime import timedelta

import pytest
from scipy import stats

from tests.support.project import Project
from tests.support.random_shop import START

# Successes of 1,000 units an arm at look 1, 2,000 at look 2, and so on. The treatment pulls far
# ahead at look 3, and then falls back, which no stopping rule may notice.
CONTROL = [100, 200, 300, 400, 500, 600]
SURGE = [105, 210, 420, 420, 500, 600]
SLIGHT = [101, 202, 303, 404, 505, 590]
LATE = [100, 200, 300, 400, 500, 900]
NARROW_THEN_DOWN = [100, 200, 300, 400, 445, 545]

EXPERIMENTS = {
    "girshick": (SURGE, {"method": "girshick"}),
    "adaptive": (SURGE, {"method": "girshick", "allocation": "adaptive", "girshick_delta": 0.5}),
    "truncated": (SLIGHT, {"method": "girshick", "planned_units": 4000}),
    "obrien_fleming": (SURGE, {"method": "group_sequential", "planned_units": 10_000}),
    "pocock": (
        SLIGHT,
        {"method": "group_sequential", "planned_units": 10_000, "spending": "pocock"},
    ),
    "stays_flat": (NARROW_THEN_DOWN, {"method": "group_sequential", "planned_units": 10_000}),
    "family": (SLIGHT, {"method": "group_sequential", "planned_units": 10_000}),
    "bayes_factor": (SURGE, {"method": "bayes_factor"}),
    "bayes_loss": (SURGE, {"method": "bayes_loss"}),
    "fixed_horizon": (SURGE, {"method": "fixed_horizon", "planned_units": 5000}),
    "fixed_at_end": (LATE, {"method": "fixed_horizon", "ended_at": START + timedelta(days=6)}),
    "no_horizon": (LATE, {"method": "fixed_horizon"}),
    "no_plan": (SURGE, {"method": "group_sequential"}),
    "bandit": (SURGE, {"allocation": "adaptive"}),
}
BINARY_ONLY = ("girshick", "bayes_factor", "bayes_loss")


def look(number):
    return START + timedelta(days=number)


def summaries(experiment, metric, treatment):
    for arm, counts in {"a": CONTROL, "b": treatment}.items():
        for number, successes in enumerate(counts, start=1):
            units, rate = 1000 * number, successes / (1000 * number)
            yield {
                "experiment_id": experiment,
                "metric_id": metric,
                "arm": arm,
                "look_at": look(number),
                "units": units,
                "mean": rate,
                "variance": round(rate * (1 - rate), 4) if metric != "revenue" else 3.0,
            }


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    pairs = [(name, "order") for name in EXPERIMENTS] + [("family", "click")]
    pairs += [(name, "revenue") for name in (*BINARY_ONLY, "bandit")]
    project = Project(tmp_path_factory.mktemp("methods"), seqab_compare_methods=True).load(
        experiments=[
            {"experiment_id": name, "control_arm": "a"} | settings
            for name, (_, settings) in EXPERIMENTS.items()
        ],
        metrics=[{"metric_id": name} for name in ("order", "click", "revenue")],
        experiment_metrics=[{"experiment_id": "stays_flat", "metric_id": "order", "mde": 0.2}],
        summaries=[row for pair in pairs for row in summaries(*pair, EXPERIMENTS[pair[0]][0])],
    )
    project.run()
    return project


def column(project, experiment, name):
    rows = project.rows("seqab_history", experiment_id=experiment, metric_id="order")
    return [row[name] for row in sorted(rows, key=lambda row: row["look_at"])]


def standard_error(treatment, number):
    rates = [counts[number - 1] / (1000 * number) for counts in (CONTROL, treatment)]
    return math.sqrt(sum(round(rate * (1 - rate), 4) for rate in rates) / (1000 * number))


@pytest.mark.parametrize(
    ("experiment", "stop"),
    [
        ("girshick", 3),
        ("adaptive", 2),
        ("truncated", 2),
        ("obrien_fleming", 3),
        ("bayes_factor", 3),
        ("bayes_loss", 3),
        ("fixed_horizon", 3),
        ("fixed_at_end", 6),
        ("no_horizon", 7),
        ("pocock", 7),
    ],
)
def test_the_verdict_comes_at_the_right_look_and_stays(project, experiment, stop):
    expected = ["inconclusive"] * (stop - 1) + ["better"] * (7 - stop)
    assert column(project, experiment, "verdict") == expected


def test_girshick_has_only_a_statistic_and_says_what_it_is_worth(project):
    expected = [-0.1 * (b - a) for a, b in zip(CONTROL, SURGE, strict=True)]
    assert column(project, "girshick", "statistic") == pytest.approx(expected, abs=1e-9)
    for name in ("p_value", "q_value", "effect_lower", "lift_upper"):
        assert column(project, "girshick", name) == [None] * 6
    summary = project.row("seqab_decisions", experiment_id="truncated")["summary"]
    assert "even between equal arms" in summary


def half_widths(project, experiment, treatment):
    uppers, lowers = (column(project, experiment, f"effect_{side}") for side in ("upper", "lower"))
    return [(uppers[i] - lowers[i]) / 2 / standard_error(treatment, i + 1) for i in range(5)]


def test_group_sequential_bounds_are_the_repeated_interval(project):
    published = [2.438, 2.427, 2.410, 2.397, 2.386]
    assert half_widths(project, "pocock", SLIGHT) == pytest.approx(published, abs=5e-4)
    lowers = column(project, "obrien_fleming", "effect_lower")
    assert lowers[2] == pytest.approx(0.04 - 2.680 * standard_error(SURGE, 3), abs=1e-5)
    assert lowers[3:] == [lowers[2]] * 3


def test_group_sequential_shares_alpha_over_the_family(project):
    spent_a_side = 2 * stats.norm.sf(stats.norm.isf(0.025 / 4) / math.sqrt(0.2))
    assert half_widths(project, "family", SLIGHT)[0] == pytest.approx(stats.norm.isf(spent_a_side))


def test_a_stopping_rule_that_found_flat_stays_flat(project):
    assert column(project, "stays_flat", "lift_lower")[4] < -0.2
    assert column(project, "stays_flat", "verdict")[3:] == ["flat"] * 3


def test_fixed_horizon_is_one_welch_test(project):
    welch = stats.ttest_ind_from_stats(0.14, 0.1204**0.5, 3000, 0.1, 0.3, 3000, equal_var=False)
    assert column(project, "fixed_horizon", "statistic")[2] == pytest.approx(welch.statistic)
    p_values = column(project, "fixed_horizon", "p_value")
    assert p_values == [None, None, *[pytest.approx(welch.pvalue, rel=1e-9)] * 4]


@pytest.mark.parametrize("method", BINARY_ONLY)
def test_a_binary_method_refuses_another_metric(project, method):
    row = project.row("seqab_diagnostics", experiment_id=method, severity="error")
    assert row["metric_id"] == "revenue"
    assert f'method "{method}" needs a metric whose units are 0 or 1' in row["message"]
    assert not project.rows("seqab_results", experiment_id=method, metric_id="revenue")


@pytest.mark.parametrize(
    ("code", "experiment"),
    [
        ("no_planned_units", "no_plan"),
        ("no_horizon", "no_horizon"),
        ("fixed_split_method", "bandit"),
    ],
)
def test_a_method_that_does_not_fit_the_plan_is_reported(project, code, experiment):
    rows = project.rows("seqab_diagnostics", code=code)
    assert {row["experiment_id"] for row in rows} == {experiment}


def test_the_comparison_has_every_method_that_applies(project):
    def stops(experiment, metric):
        rows = project.rows("seqab_method_comparison", experiment_id=experiment, metric_id=metric)
        return {
            r["method"]: (r["first_significant_at"], r["units_at_stop"], r["verdict"]) for r in rows
        }

    always = ["asympcs", "asympcs_ipw", "msprt", "peeking_z_test"]
    never = (None, None, "inconclusive")
    assert stops("bandit", "revenue") == dict.fromkeys(always, never)
    # The surge leaves the mSPRT's earlier interval, which resets it.
    assert stops("obrien_fleming", "order") == dict.fromkeys(
        [*always, *BINARY_ONLY, "group_sequential"], (look(3), 6000, "better")
    ) | {"fixed_horizon": never, "msprt": never}

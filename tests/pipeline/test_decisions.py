"""Each verdict and decision, from summaries chosen to leave no doubt."""

from datetime import datetime

import pytest

from tests.support.project import Project

UP, DOWN, SLIGHTLY_DOWN, LEVEL, UNCLEAR = 0.10, -0.10, -0.02, 0.0, 0.004
GUARDRAIL = {"role": "guardrail", "margin": 0.05}

# An experiment: its metrics as (lift, settings, expected verdict), and the expected decision.
CASES = {
    "winner": ([(UP, {}, "better"), (LEVEL, GUARDRAIL, "safe")], "ship"),
    "small_harm": ([(UP, {}, "better"), (SLIGHTLY_DOWN, GUARDRAIL, "safe")], "ship"),
    "no_margin": ([(UP, {}, "better"), (LEVEL, {"role": "guardrail"}, "inconclusive")], "ship"),
    "secondary": ([(UP, {}, "better"), (DOWN, {"role": "secondary"}, "worse")], "ship"),
    "unproven": (
        [(UP, {}, "better"), (LEVEL, GUARDRAIL | {"margin": 0.001}, "inconclusive")],
        "continue",
    ),
    "harm": ([(UP, {}, "better"), (DOWN, GUARDRAIL, "worse")], "roll_back"),
    "loser": ([(DOWN, {}, "worse"), (LEVEL, {}, "inconclusive")], "roll_back"),
    "mixed": ([(UP, {}, "better"), (DOWN, {}, "worse")], "review"),
    "flat": ([(LEVEL, {"mde": 0.05}, "flat"), (UNCLEAR, {"mde": 0.05}, "flat")], "stop_flat"),
    "half_flat": ([(LEVEL, {"mde": 0.05}, "flat"), (UNCLEAR, {}, "inconclusive")], "continue"),
    "ended": ([(UNCLEAR, {}, "inconclusive")], "ended_inconclusive"),
    "early": ([(UP, {"min_units": 10**7}, "too_early")], "continue"),
    "broken": ([(UP, {}, "better")], "invalid"),
    "undeclared_split": ([(UP, {}, "better")], "ship"),
    "bandit": ([(UP, {}, "better")], "ship"),
    "lost_guardrail": ([(UP, {}, "better"), (DOWN, GUARDRAIL | {"margin": -1}, None)], "continue"),
    # The third metric is one on which lower is better.
    "faster": ([None, None, (DOWN, {}, "better")], "ship"),
    "slower": ([(UP, {}, "better"), None, (UP, GUARDRAIL, "worse")], "roll_back"),
    "as_fast": ([(UP, {}, "better"), None, (-SLIGHTLY_DOWN, GUARDRAIL, "safe")], "ship"),
}
METRICS = ["sales", "visits", "latency"]
UNEVEN = ("broken", "undeclared_split", "bandit")
SETTINGS = {"ended": {"ended_at": datetime(2026, 3, 9)}, "bandit": {"allocation": "adaptive"}}
PAIRS = [
    ({"experiment_id": name, "metric_id": metric}, *case)
    for name, (cases, _) in CASES.items()
    for metric, case in zip(METRICS, cases, strict=False)
    if case
]


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    summaries = [
        pair | {"arm": arm, "look_at": datetime(2026, 3, 9), "variance": 400.0} | moments
        for pair, lift, _, _ in PAIRS
        for arm, moments in {
            "old": {"mean": 10.0, "units": 10**6},
            "new": {
                "mean": 10 + 10 * lift,
                "units": 10**6 - 10**5 * (pair["experiment_id"] in UNEVEN),
            },
        }.items()
    ]
    project = Project(tmp_path_factory.mktemp("decisions"), as_of="2026-03-10").load(
        experiments=[
            {"experiment_id": name, "control_arm": "old"} | SETTINGS.get(name, {}) for name in CASES
        ],
        metrics=[{"metric_id": name, "higher_is_better": name != "latency"} for name in METRICS],
        experiment_metrics=[pair | settings for pair, _, settings, _ in PAIRS],
        arms=[
            {"experiment_id": name, "arm": arm, "weight": 50}
            for name in ("broken", "bandit", "winner")
            for arm in ("old", "new")
        ],
        summaries=summaries,
    )
    project.run()
    return project


@pytest.mark.parametrize("name", CASES)
def test_verdicts_and_decision(project, name):
    rows = project.rows("seqab_results", experiment_id=name)
    assert {row["metric_id"]: row["verdict"] for row in rows} == {
        pair["metric_id"]: verdict
        for pair, _, _, verdict in PAIRS
        if pair["experiment_id"] == name and verdict
    }
    assert project.row("seqab_decisions", experiment_id=name)["decision"] == CASES[name][1]


def test_a_guardrail_is_safe_though_a_smaller_harm_is_significant(project):
    row = project.row("seqab_results", experiment_id="small_harm", metric_id="visits")
    assert row["is_significant"]
    assert row["q_value"] == row["p_value"]


def test_the_sample_ratio_test_skips_adaptive_experiments(project):
    flagged = {row["experiment_id"] for row in project.rows("seqab_health", has_srm=True)}
    assert flagged == {"broken", "undeclared_split"}
    assert project.row("seqab_health", experiment_id="bandit")["srm_p_value"] is None


# At 2 million units the boundary is 3.75 standard errors, and a lift's is about 0.3%.
@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("winner", "Ship new: against old, sales is up 10.0% (95% interval +8.9% to +11.1%)."),
        (
            "harm",
            "Roll back new: against old, the guardrail visits is down 10.0%"
            " (95% interval -11.0% to -9.0%).",
        ),
        ("early", "Keep testing new: against old, sales has too little data so far."),
    ],
)
def test_summary(project, name, sentence):
    assert project.row("seqab_decisions", experiment_id=name)["summary"] == sentence

"""What reads a pair's strata besides its result: the best arm, plans, priors and the hand-off."""

from datetime import timedelta

import pyarrow.csv
import pytest

from tests.support.cases import EXPOSED, Cases
from tests.support.compare import assert_same_tables
from tests.support.engines import DuckDB
from tests.support.project import Project

DAY = timedelta(days=1)
HANDED = ("moments", "pair_moments", "stratum_units")
# Each phase's units and conversion rate, by arm. "c" is best in both, and "b" when pooled.
PHASES = [
    {"a": (3000, 0.4), "b": (6000, 0.5), "c": (1000, 0.6)},
    {"a": (3000, 0.1), "b": (1000, 0.2), "c": (6000, 0.3)},
]


def make_inputs():
    cases = Cases()
    cases.experiment("ramp", {"bought": {}}, activation_metric="seen", ended_at=EXPOSED + 3 * DAY)
    cases.inputs["metrics"].append({"metric_id": "seen"})
    cases.inputs["experiment_metrics"][0]["mde"] = 0.02
    for day, phase in enumerate(PHASES):
        time = EXPOSED + day * DAY
        for arm, (count, rate) in phase.items():
            row = {"experiment_id": "ramp", "arm": arm, "weight": count}
            cases.inputs["arms"].append(row | {"starts_at": time if day else None})
            units = cases.units("ramp", arm, count, time)
            cases.events(units, "seen", time)
            cases.events(units[: round(count * rate)], "bought", time)
    return cases.tables()


@pytest.fixture(scope="module")
def direct(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("direct"), DuckDB, seqab_compare_methods=True)
    project.load(**make_inputs()).build()
    return project


def handed_off(direct, folder, tables=HANDED, without=()):
    """By way of text files, as from a warehouse."""
    config = {k: x for k, x in make_inputs().items() if k not in ("exposures", "events", *without)}
    project = Project(folder, DuckDB, seqab_compare_methods=True).load(**config)
    for name in tables:
        pyarrow.csv.write_csv(direct.engine.read(f"seqab_{name}"), folder / f"{name}.csv")
        project.vars[f"seqab_imported_{name}"] = (
            f"read_csv('{folder / name}.csv', all_varchar=true)"
        )
    project.run()
    return project


def test_the_best_arm_meets_the_runner_up_within_strata(direct):
    pooled = {row["arm"]: row["mean"] for row in direct.rows("seqab_arm_history")}
    assert pooled["b"] > pooled["c"]
    best = direct.row("seqab_decisions", is_best=True)
    assert best["arm"] == "c"
    assert "clearly ahead of the runner-up, b" in best["summary"]


def test_a_plan_starts_from_the_weighted_baseline_and_the_last_split(direct):
    plan, weights = direct.row("seqab_plans"), (3000 * 6000 / 9000, 3000 * 1000 / 4000)
    assert plan["units"] == 20_000
    assert plan["control_mean"] == pytest.approx(
        (0.4 * weights[0] + 0.1 * weights[1]) / sum(weights)
    )


def test_only_methods_that_take_strata_are_compared(direct):
    rows = direct.rows("seqab_method_comparison")
    assert {row["method"] for row in rows} == {
        "asympcs",
        "msprt",
        "fixed_horizon",
        "peeking_z_test",
    }
    assert (
        direct.row("seqab_method_comparison", arm="b", method="fixed_horizon")["units_at_stop"]
        == 13_000
    )


def test_the_hand_off_gives_a_direct_run(direct, tmp_path):
    assert_same_tables(handed_off(direct, tmp_path), direct)


@pytest.mark.parametrize(
    ("tables", "without", "words"),
    [
        (HANDED[:1], (), "Point seqab_imported_pair_moments"),
        (HANDED[:2], (), "seqab_imported_stratum_units"),
        (HANDED, ("arms",), "were made with strata"),
    ],
)
def test_it_never_pools_strata(direct, tmp_path, tables, without, words):
    project = handed_off(direct, tmp_path, tables, without)
    assert words in project.row("seqab_diagnostics", code="needs_strata")["message"]
    assert project.rows("seqab_results") == []


def test_strata_count_towards_the_limit_on_rows(tmp_path):
    # Two looks and three arms fit, but not in two strata.
    project = Project(tmp_path, DuckDB, seqab_max_result_rows=10).load(**make_inputs())
    project.run("seqab_diagnostics")
    assert "2 strata" in project.row("seqab_diagnostics", code="too_many_result_rows")["message"]

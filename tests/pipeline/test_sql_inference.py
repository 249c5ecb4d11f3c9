"""The SQL copy of the statistics against the Python, on the same moments."""

import random
from datetime import timedelta

import pytest

from seqab_udfs.corrections import CORRECTIONS
from tests.support import shared
from tests.support.compare import LOOK_KEY, assert_same_rows
from tests.support.engines import DuckDB
from tests.support.project import ENGINE
from tests.support.random_shop import START

pytestmark = pytest.mark.portable

ROLES = {"a": "primary", "b": "primary", "c": "primary", "d": "guardrail", "e": "secondary"}
SPLITS = [(1, 1, 1), (90, 9, 1), (1000, 999, 1), (1, 3, 3)]
# No plan, one that is overrun, one that is not reached, and one that begins after the first look.
PLANS = [{}, {}] + [
    {"started_at": START + timedelta(days=start), "planned_days": days}
    for start, days in [(0, 2), (0, 5.5), (1, 3)]
]
RACES = {"clear": (0.1, 0.11, 0.14), "close": (0.1, 0.12, 0.121, 0.11)}


def make_moments(rng, experiment, split):
    """From a few units to a billion, with covariates that help, do nothing or are perfect."""
    size = 10 ** rng.uniform(1, 8.5)
    for metric in ROLES:
        base, spread = rng.choice([(0.1, 0.3), (-10, 20), (0, 1), (1e9, 1), (5, 0), (0.02, 9)])
        correlation = rng.choice([None, None, 0.7, -0.3, 0, 1])
        for look in range(1, 5):
            for segment, share in [("all", 1), ("country", 0.4)]:
                for arm, weight in enumerate(split):
                    expected = size * look * share * weight / sum(split)
                    units = max(round(rng.gauss(expected, 2 * expected**0.5)), 0)
                    variance = spread**2 * (rng.uniform(0.5, 2) if correlation != 1 else 1)
                    noise = rng.gauss(0, 3) * spread / (units + 1) ** 0.5
                    row = {
                        "experiment_id": experiment,
                        "metric_id": metric,
                        "segment": segment,
                        "segment_value": "all" if segment == "all" else "fr",
                        "arm": str(arm),
                        "look_at": START + timedelta(days=look),
                        "units": units,
                        "exposed_units": 1 + units if metric == "a" else 0,
                        "mean": float(base + noise * bool(base or arm)),
                        "variance": float(variance),
                    }
                    if correlation is not None:
                        row["covariate_mean"] = 3 + noise / 2
                        row["covariate_variance"] = 4.0 * bool(correlation)
                        row["covariance"] = correlation * 2 * variance**0.5
                    yield row


def make_rates(rng, experiment, split):
    """Rates with few successes or few failures, or none."""
    for metric in ROLES:
        for look in range(1, 5):
            for arm, weight in enumerate(split):
                units = 300 * look * weight
                rare = rng.choice([0, 0, 1, 12, 29, 31, 140])
                mean = rng.choice([rare, rare, units - rare]) / units
                yield {
                    "experiment_id": experiment,
                    "metric_id": metric,
                    "arm": str(arm),
                    "look_at": START + timedelta(days=look),
                    "units": units,
                    "mean": mean,
                    "variance": mean * (1 - mean) * units / (units - 1),
                }


def make_race(experiment, rates):
    """Several arms that can ship, so that the best is tested against the runner-up."""
    for arm, mean in enumerate(rates):
        row = {"experiment_id": experiment, "metric_id": "a", "arm": str(arm), "units": 10**5}
        yield row | {"look_at": START, "mean": mean, "variance": mean * (1 - mean)}


def make_inputs():
    rng = random.Random(0)
    designs = [(correction, split) for correction in CORRECTIONS for split in SPLITS]
    splits = {f"e{number}": split for number, (_, split) in enumerate(designs)}
    return {
        "experiments": [
            {
                "experiment_id": name,
                "control_arm": "0",
                "correction": correction,
                "alpha": rng.choice([0.01, 0.05, 0.2]),
                "min_units": rng.choice([0, 100]),
                "planned_units": rng.choice([None, 5000]),
                "variance_guard": rng.random() < 0.7,
            }
            | PLANS[number % len(PLANS)]
            for number, (name, (correction, _)) in enumerate(zip(splits, designs, strict=True))
        ]
        + [{"experiment_id": name, "control_arm": "0"} for name in RACES]
        + [{"experiment_id": "python_only", "control_arm": "0", "method": "msprt"}]
        + [
            {"experiment_id": f"rates{number}", "control_arm": "0", "variance_guard": number > 0}
            for number in range(len(SPLITS))
        ],
        "metrics": [{"metric_id": name} for name in ROLES],
        "experiment_metrics": [
            {"experiment_id": name, "metric_id": metric, "role": role, "mde": 0.1}
            for name in splits
            for metric, role in ROLES.items()
        ],
        "arms": [
            {"experiment_id": name, "arm": arm, "weight": weight}
            for name, split in splits.items()
            for arm, weight in enumerate(split)
        ],
        "imported_moments": [
            row
            for name, split in (splits | {"python_only": SPLITS[0]}).items()
            for row in make_moments(rng, name, split)
        ],
        "summaries": [
            row
            for number, split in enumerate(SPLITS)
            for row in make_rates(rng, f"rates{number}", split)
        ]
        + [row for name, rates in RACES.items() for row in make_race(name, rates)],
    }


@pytest.fixture(scope="module")
def projects(tmp_path_factory):
    python = shared.alone(
        tmp_path_factory.mktemp("python"), make_inputs(), DuckDB, seqab_segments=[]
    )
    python.run()
    if ENGINE is not DuckDB:
        return python, shared.built(__file__, tmp_path_factory)
    settings = {"seqab_segments": [], "seqab_sql_inference": True}
    sql = shared.alone(tmp_path_factory.mktemp("sql"), make_inputs(), **settings)
    del sql.profile["plugins"]
    sql.dbt("run")
    return python, sql


@pytest.mark.parametrize(
    ("table", "key"),
    [
        ("seqab_history", LOOK_KEY),
        ("seqab_arm_history", LOOK_KEY),
        ("seqab_health", ("experiment_id", "look_at")),
        ("seqab_decisions", ("experiment_id", "arm")),
    ],
)
def test_sql_equals_python(projects, table, key):
    python, sql = (
        [row for row in project.rows(table) if row["experiment_id"] != "python_only"]
        for project in projects
    )
    assert_same_rows(sql, python, key)


def test_the_cases_reach_every_branch(projects):
    verdicts = {row["verdict"] for row in projects[0].rows("seqab_history")}
    assert verdicts == {"too_early", "better", "worse", "flat", "inconclusive"}
    assert projects[0].rows("seqab_history", lift_lower=-1)
    assert projects[0].rows("seqab_history", control_mean=0, mean=1, verdict="better")
    assert {None, 0, 0.5, 1, 2} < {row["plan_share"] for row in projects[0].rows("seqab_history")}
    summaries = " ".join(row["summary"] for row in projects[0].rows("seqab_decisions"))
    assert "clearly ahead" in summaries
    assert "cannot be told apart" in summaries
    assert any(1e-9 < row["srm_p_value"] < 0.9 for row in projects[0].rows("seqab_health"))


def test_another_method_keeps_its_moments_and_points_to_the_hand_off(projects):
    sql = projects[1]
    errors = sql.rows("seqab_diagnostics", severity="error")
    assert [error["experiment_id"] for error in errors] == ["python_only"] * len(ROLES)
    assert all("seqab_imported_moments" in error["message"] for error in errors)
    assert sql.rows("seqab_moments", experiment_id="python_only")
    assert not sql.rows("seqab_history", experiment_id="python_only")

"""Plans, priors and a bandit's closed loop, through dbt."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from scipy import stats

from tests.support.project import Project

START = datetime(2026, 3, 2)
SPREAD, PAST = 0.2, 400
RATES = {"a": 0.10, "b": 0.12, "c": 0.16}
BANDITS = [f"bandit_{number}" for number in range(20)]
DAILY_UNITS = 900
# 1,000 units a day for ten days and a half, of which a tenth buy.
EXPOSURES = """
    select 'windowed' as experiment_id, i as unit_id, ['a', 'b'][i % 2 + 1] as arm,
        timestamp '2026-03-02' + to_milliseconds(i * 86400) as exposed_at
    from range(10500) as units(i)
"""
EVENTS = f"""
    select unit_id, 'buys' as event_name, exposed_at as event_at
    from ({EXPOSURES}) where unit_id // 2 % 10 = 0
"""


def summary(experiment, arm, day, units, mean, variance=None, metric="buys"):
    variance = mean * (1 - mean) if variance is None else variance
    return {"experiment_id": experiment, "metric_id": metric, "arm": arm} | {
        "look_at": START + timedelta(day),
        "units": int(units),
        "mean": float(mean),
        "variance": float(variance),
    }


def past_experiments():
    """Noise is as large as the true effects, and every fourth experiment has four treatments."""
    random = np.random.default_rng(0)
    for number in range(PAST):
        units = random.integers(400, 1600)
        effects = [0, *random.normal(0, SPREAD, 4 if number % 4 == 0 else 1)]
        for arm, effect in zip("abcde", effects, strict=False):
            mean = random.normal(10 + effect, np.sqrt(16 / units))
            yield summary(f"past_{number}", arm, 5, units, mean, 16, "spend")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    planned = ["even", "uneven", "falling", "bayes", "impossible", "stopped", "family"]
    # 1,000 units a day for three days, then 2,000.
    totals = {day: 2000 * day - 3000 if day > 3 else 1000 * day for day in range(1, 11)}
    shares = {name: {"a": 0.5, "b": 0.5} for name in planned}
    shares |= {"uneven": {"a": 0.5, "b": 0.3, "c": 0.2}, "family": dict.fromkeys("abcd", 0.25)}
    summaries = [
        summary(
            name, arm, day, share * total, 0.1, metric="errors" if name == "falling" else "buys"
        )
        for name in planned
        for arm, share in shares[name].items()
        for day, total in totals.items()
    ]
    summaries += past_experiments()
    for name, units in {"running": 1000, "broken": 2000, "steered": 1000}.items():
        summaries += [summary(name, "a", 5, 1000, 10, 16, "spend")]
        summaries += [summary(name, "b", 5, units, 90, 16, "spend")]
    summaries += [summary("steered", arm, 5, 1000, 0.1, metric="visits") for arm in "ab"]
    summaries += [summary("quick", "a", 5, 400, 2.0, 4, "errors")]
    summaries += [summary("quick", "b", 5, 900, 1.8, 9, "errors")]
    summaries += [summary("primed", arm, 5, 100, 0.1) for arm in "ab"]
    ended = {"ended_at": START + timedelta(10)}
    adaptive = {"allocation": "adaptive"}
    settings = {name: {} for name in [*planned, "running", "unstarted", "windowed"]}
    settings |= {f"past_{number}": ended for number in range(PAST)}
    settings |= {"bayes": {"method": "bayes_loss"}, "stopped": ended, "broken": ended}
    settings |= {"steered": ended | adaptive, "quick": adaptive | {"min_weight": 0.2}}
    settings |= {"primed": adaptive}
    arms = [("uneven", arm, share) for arm, share in shares["uneven"].items()]
    arms += [(name, arm, 1.0) for name in ("broken", "primed") for arm in "ab"]
    built = Project(tmp_path_factory.mktemp("planning"), as_of="2026-03-12 12:00:00").load(
        experiments=[{"experiment_id": k, "control_arm": "a"} | v for k, v in settings.items()],
        metrics=[
            {"metric_id": name, "higher_is_better": name != "errors", "window_hours": 72}
            for name in ("buys", "errors", "spend", "visits")
        ],
        experiment_metrics=[
            {
                "experiment_id": name,
                "metric_id": "errors" if name == "falling" else "buys",
                "mde": 20 if name == "impossible" else 0.1,
            }
            for name in [*planned, "unstarted", "windowed"]
        ]
        + [{"experiment_id": "running", "metric_id": "spend", "mde": 0.1}],
        arms=[
            {"experiment_id": name, "arm": arm, "weight": weight}
            | ({"prior_successes": 8} if (name, arm) == ("primed", "b") else {})
            for name, arm, weight in arms
        ],
        summaries=summaries,
        exposures=EXPOSURES,
        events=EVENTS,
    )
    built.run()
    return built


@pytest.mark.parametrize(
    ("name", "rate", "share"), [("even", 0.11, 0.5), ("uneven", 0.11, 0.2), ("falling", 0.09, 0.5)]
)
def test_plan(project, name, rate, share):
    plan = project.row("seqab_plans", experiment_id=name)
    z = stats.norm.ppf(0.975) + stats.norm.ppf(0.8)
    fixed = z**2 * (0.09 / 0.5 + rate * (1 - rate) / share) / 0.01**2
    assert plan["fixed_horizon_units"] == np.ceil(fixed)
    assert fixed < plan["sequential_units"] < plan["conservative_units"]
    assert plan["units_per_day"] == pytest.approx(2000)
    assert plan["days_remaining"] == pytest.approx((plan["sequential_units"] - 17000) / 2000)
    assert plan["reason"] is None


def test_a_multiplied_sum_needs_more_units(project):
    plan = project.row("seqab_plans", experiment_id="running")
    assert plan["scaled_units"] > 1.05 * plan["sequential_units"]
    assert project.row("seqab_plans", experiment_id="even")["scaled_units"] is None


def test_only_a_family_needs_more_units(project):
    even, family = (project.row("seqab_plans", experiment_id=name) for name in ("even", "family"))
    assert even["corrected_units"] == even["sequential_units"]
    assert family["corrected_units"] > 1.1 * family["sequential_units"]


@pytest.mark.parametrize(
    ("name", "column", "reason"),
    [
        ("unstarted", "fixed_horizon_units", "baseline"),
        ("bayes", "sequential_units", "bayes_loss"),
        ("impossible", "sequential_units", "outside 0 to 1"),
        ("stopped", "days_remaining", "ended"),
    ],
)
def test_a_missing_figure_has_a_reason(project, name, column, reason):
    plan = project.row("seqab_plans", experiment_id=name)
    assert plan[column] is None
    assert plan["days_remaining"] is None
    assert reason in plan["reason"]


def test_priors_recover_the_spread(project):
    prior = project.row("seqab_priors", metric_id="spend")
    assert (prior["experiments"], prior["comparisons"]) == (PAST, 700)
    standard_error = (SPREAD**2 + 0.032) * np.sqrt(2 / PAST)
    assert prior["effect_variance"] == pytest.approx(SPREAD**2, abs=3 * standard_error)
    b = np.sqrt(2 * np.log(20) * prior["estimate_variance"] / prior["effect_variance"])
    ratio = stats.norm.sf(b) / (stats.norm.pdf(b) / b - stats.norm.sf(b))
    assert prior["tau_squared"] == pytest.approx(ratio * prior["effect_variance"])
    assert prior["rho_squared"] == pytest.approx(prior["tau_squared"] / 64)
    assert project.row("seqab_priors", metric_id="buys")["tau_squared"] is None


def test_allocations_follow_direction_floor_and_prior(project):
    slow = project.row("seqab_allocations", experiment_id="quick", arm="a")
    assert slow["probability_best"] == pytest.approx(stats.norm.cdf(-0.2 / 0.02**0.5), abs=1e-4)
    assert slow["next_weight"] == pytest.approx(0.2)
    assert slow["estimated_regret"] == pytest.approx(80)
    primed = project.row("seqab_allocations", experiment_id="primed", arm="b")
    expected = stats.beta(18, 91).expect(stats.beta(11, 91).cdf)
    assert primed["next_weight"] == pytest.approx(expected, abs=1e-4)


def test_several_primaries_are_reported(project):
    assert project.row("seqab_diagnostics", code="bandit_metric")["experiment_id"] == "steered"
    assert (
        project.row("seqab_allocations", experiment_id="steered", arm="a")["metric_id"] == "spend"
    )


def test_days_remaining_waits_for_the_window(project):
    plan = project.row("seqab_plans", experiment_id="windowed")
    assert plan["units_per_day"] == pytest.approx(1000)
    assert plan["days_remaining"] == pytest.approx((plan["sequential_units"] - 10500) / 1000 + 3)


@pytest.mark.slow
def test_weights_that_drive_traffic_beat_an_even_split(tmp_path):
    random = np.random.default_rng(0)
    rates = np.array(list(RATES.values()))
    units, successes = np.zeros((2, len(BANDITS), len(RATES)), dtype=int)
    weights = np.full(units.shape, 1 / 3)
    settings = {"control_arm": "a", "allocation": "adaptive", "min_weight": 0.02}
    project = Project(tmp_path).load(
        experiments=[{"experiment_id": name} | settings for name in BANDITS],
        metrics=[{"metric_id": "buys"}],
    )
    summaries = []
    for day in range(1, 5):
        arrivals = random.multinomial(DAILY_UNITS, weights)
        units, successes = units + arrivals, successes + random.binomial(arrivals, rates)
        if day == 4:
            break
        summaries += [
            summary(name, arm, day, units[row, column], successes[row, column] / units[row, column])
            for row, name in enumerate(BANDITS)
            for column, arm in enumerate(RATES)
        ]
        project.load(summaries=summaries).run("seqab_allocations")
        rows = project.rows("seqab_allocations")
        found = {(row["experiment_id"], row["arm"]): row["next_weight"] for row in rows}
        weights = np.array([[found[name, arm] for arm in RATES] for name in BANDITS])
        assert weights.sum(axis=1) == pytest.approx(1)
        assert weights.min() >= 0.02
    gaps = rates.max() - rates
    assert (units @ gaps).mean() < 0.5 * 4 * DAILY_UNITS * gaps.mean()

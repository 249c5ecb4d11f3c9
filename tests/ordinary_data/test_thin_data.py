"""Results that rest on few units, on one, or on units that were in two arms."""

from datetime import timedelta

import numpy as np
import pytest

from tests.support import shared
from tests.support.cases import EXPOSED, LATER, Cases

pytestmark = pytest.mark.portable

DAY = timedelta(days=1)
SUM = {"event_name": "order", "aggregation": "sum"}
BASKET = SUM | {"denominator_event_name": "order"}
BUY = {"event_name": "order"}
COUNT = BUY | {"aggregation": "count"}
# An experiment: its metric, and the orders of the units of each arm that have any, out of 200.
RATIOS = {
    "one_against_two": (BASKET, [20], [30, 32]),
    "nine": (BASKET, range(20, 30), range(30, 39)),
    "ten": (BASKET, range(20, 30), range(30, 40)),
    # Only an amount other than 0 is a denominator.
    "per_amount": (
        BASKET | {"aggregation": "count", "denominator_aggregation": "sum"},
        [0] * 50 + [*range(1, 10)],
        range(1, 60),
    ),
}
ORDINARY = [10.0 + n % 7 for n in range(999)]
# An experiment: its metric, each unit's events in the treatment, and whether one of them dominates.
EXTREMES = {
    "whale": (SUM, [[x] for x in ORDINARY] + [[500, 600]], True),
    "just_over": (SUM, [[x] for x in ORDINARY] + [[77]], True),
    "just_under": (SUM, [[x] for x in ORDINARY] + [[76]], False),
    "too_few": (SUM, [[x] for x in ORDINARY[1:]] + [[500]], False),
    "two_whales": (SUM, [[x] for x in ORDINARY] + [[500], [500]], False),
    "refunded": (SUM, [[x] for x in ORDINARY] + [[80, -70]], False),
    "capped": (SUM | {"cap": 20.0}, [[x] for x in ORDINARY] + [[500]], False),
    "refund": (SUM, [[x] for x in ORDINARY] + [[-500]], True),
    "absent": (SUM, [[1000 + x] for x in ORDINARY] + [[]], True),
    "bot": (COUNT, [[1] * (n % 2) for n in range(999)] + [[1] * 20], True),
    "bot_in_denominator": (BASKET, [[x] for x in ORDINARY] + [[0.01] * 20], True),
    "rare": (BUY, [[]] * 999 + [[1]], False),
}
# An experiment: its settings, the units that start in each arm, and how many also see the other.
CROSSINGS = {
    "lopsided": ({}, (1800, 200), (36, 60)),
    "alike": ({}, (1000, 1000), (100, 100)),
    "by_chance": ({}, (200, 200), (2, 8)),
    "warned": ({"split_checks": "warn"}, (1800, 200), (36, 60)),
    "bandit": ({"allocation": "adaptive"}, (1800, 200), (36, 60)),
    "kept": ({"multi_arm": "first"}, (1800, 200), (36, 60)),
    "one_point": ({}, (4000, 4000), (0, 40)),
    "over_a_point": ({}, (4000, 4000), (0, 41)),
}


def add_rates(cases, experiment, arms):
    """Each arm has its size, and the share of its units with each event."""
    for arm, (size, rates) in arms.items():
        units = cases.units(experiment, arm, size)
        for name, rate in rates.items():
            cases.events(units[: round(size * rate)], name)


def make_inputs():
    cases = Cases()
    for name, (metric, *arms) in RATIOS.items():
        cases.experiment(name, {name: metric})
        for arm, orders in zip("ab", arms, strict=True):
            for unit, amount in zip(cases.units(name, arm, 200), orders, strict=False):
                cases.events([unit], "order", LATER, float(amount))

    for name, buyers in {"strict_19": 19, "strict_20": 20}.items():
        cases.experiment(
            name, {"basket": BASKET}, alpha=0.005, planned_days="7", started_at=EXPOSED
        )
        for arm in "ab":
            for number, unit in enumerate(cases.units(name, arm, 200)[:buyers]):
                cases.events([unit], "order", LATER, 20.0 + number)

    for name, earlier in {"thin_before": 9, "enough_before": 10}.items():
        cases.experiment(name, {"adjusted": BASKET | {"cuped_days": 7.0}})
        for arm in "ab":
            for number, unit in enumerate(cases.units(name, arm, 200)[:30]):
                cases.events([unit], "order", LATER, 20.0 + number)
                if number < earlier:
                    cases.events([unit], "order", EXPOSED - DAY, 5.0 + number**2)

    cases.experiment("tie", {"median": SUM | {"quantile": 0.5}})
    for arm, ones in {"a": 535, "b": 465}.items():
        units = cases.units("tie", arm, 1000)
        cases.events(units[:ones], "order", LATER, 1.0)
        cases.events(units[ones:], "order", LATER, 2.0)

    for name, (metric, units, _) in EXTREMES.items():
        cases.experiment(name, {name: metric})
        for unit, values in zip(cases.units(name, "b", len(units)), units, strict=True):
            for day, value in enumerate(values):
                cases.events([unit], "order", LATER + min(day, 1) * DAY, float(value))
        cases.units(name, "a", 10)

    for name, (settings, sizes, crossed) in CROSSINGS.items():
        cases.experiment(name, {"buy": BUY}, **settings)
        for arm, other, size, count in zip("ab", "ba", sizes, crossed, strict=True):
            units = cases.units(name, arm, size)
            cases.also_in(name, other, units[:count])
            cases.events(units[: size // 2], "order")
        # These start in both arms at once.
        cases.also_in(name, "b", cases.units(name, "a", 3), EXPOSED)

    steps = {"add_to_cart": {"event_name": "cart"}, "purchase": BUY}
    cases.experiment("ranked", steps)
    rates = {"a": (0.5, 0.2), "x": (0.51, 0.4), "y": (0.49, 0.5)}
    add_rates(
        cases,
        "ranked",
        {arm: (500, dict(zip(("cart", "order"), x, strict=True))) for arm, x in rates.items()},
    )
    cases.experiment("names", {"Zeta": BUY, "alpha": BUY})
    add_rates(
        cases,
        "names",
        {arm: (300, {"order": 0.1 if arm == "a" else 0.5}) for arm in ("a", "b", "Z")},
    )
    for name, weights in {
        "uneven": None,
        "planned": {"a": 5, "b": 3},
        "broken": {"a": 1, "b": 1},
    }.items():
        cases.experiment(name, {"buy": BUY}, weights)
        add_rates(cases, name, {"a": (4998, {"order": 0.02}), "b": (3002, {"order": 0.06})})
    return cases.inputs


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return shared.built(__file__, tmp_path_factory)


def latest(project, table, name, arm):
    return max(project.rows(table, experiment_id=name, arm=arm), key=lambda row: row["look_at"])


@pytest.mark.parametrize(
    ("name", "fewest"), [("one_against_two", 1), ("nine", 9), ("per_amount", 9)]
)
def test_a_ratio_waits_for_ten_units_with_a_denominator(project, name, fewest):
    result = project.row("seqab_results", experiment_id=name)
    assert (result["verdict"], result["p_value"]) == ("too_early", None)
    assert result["reason"].endswith(f"10 units with a denominator; the smaller has {fewest}.")
    assert "too little data" in project.row("seqab_decisions", experiment_id=name)["summary"]


def test_ten_are_enough(project):
    assert project.row("seqab_results", experiment_id="ten")["verdict"] == "better"
    bounds = [latest(project, "seqab_arm_history", "nine", arm)["mean_lower"] for arm in "ab"]
    assert [bound is not None for bound in bounds] == [True, False]


def test_a_plan_at_a_strict_level_waits_for_twenty(project):
    results = [project.row("seqab_results", experiment_id=f"strict_{n}") for n in (19, 20)]
    assert [row["verdict"] for row in results] == ["too_early", "inconclusive"]


def test_cuped_waits_for_as_many_before_exposure(project):
    names = ("thin_before", "enough_before")
    results = [project.row("seqab_results", experiment_id=name) for name in names]
    assert [row["is_adjusted"] for row in results] == [False, True]


def test_a_median_beside_a_jump_allows_for_the_jump(project):
    """2s is 3.2 points and 4s is 6.3, so only the wider range reaches from 53.5% to the jump."""
    row = latest(project, "seqab_moments", "tie", "a")
    upper_edge_of_2, middle_of_1 = 1.005**139, (1 + 1 / 1.005) / 2
    error = (row["variance"] / row["units"]) ** 0.5
    assert error == pytest.approx((upper_edge_of_2 - middle_of_1) / 4)
    assert project.row("seqab_results", experiment_id="tie")["verdict"] == "inconclusive"


@pytest.mark.parametrize("name", EXTREMES)
def test_one_unit_that_supplies_over_half_of_the_variance_is_named(project, name):
    metric, units, dominates = EXTREMES[name]
    found = project.rows("seqab_diagnostics", experiment_id=name, code="dominant_unit")
    assert len(found) == dominates
    if metric == SUM and len(units) >= 1000:
        values = np.array([sum(values) for values in units])
        squares = (values - values.mean()) ** 2
        assert (squares.max() > squares.sum() / 2) == dominates
        for row in found:
            assert f"supplies {int(100 * squares.max() / squares.sum())}% of" in row["message"]
            assert f"with the value {values[squares.argmax()]:.0f}" in row["message"]
            assert "cap" in row["message"]


@pytest.mark.parametrize("name", CROSSINGS)
def test_arms_that_lose_units_unevenly_are_invalid(project, name):
    found = project.rows("seqab_diagnostics", experiment_id=name, code="lopsided_crossover")
    assert len(found) == (name in ("lopsided", "warned", "over_a_point"))
    is_invalid = project.row("seqab_decisions", experiment_id=name)["decision"] == "invalid"
    assert is_invalid == (name in ("lopsided", "over_a_point"))
    for table in ("seqab_results", "seqab_history"):
        assert {row["is_trusted"] for row in project.rows(table, experiment_id=name)} == {
            not is_invalid
        }


def test_the_sentence_gives_both_losses_and_a_tie_counts_for_neither(project):
    sentence = project.row("seqab_decisions", experiment_id="lopsided")["summary"]
    assert "30.0% of the units that saw it first" in sentence
    assert "against 2.0% in the control" in sentence
    rows = [latest(project, "seqab_moments", "lopsided", arm) for arm in "ab"]
    assert [(row["crossed_units"], row["multi_arm_units"]) for row in rows] == [(36, 99), (60, 99)]


def test_multi_arm_first_keeps_all_but_the_ties(project):
    result = project.row("seqab_results", experiment_id="kept")
    assert (result["control_units"], result["units"], result["effect"]) == (1800, 200, 0)
    warning = project.row("seqab_diagnostics", experiment_id="kept", code="multi_arm_units")
    assert (warning["affected_rows"], "a tie" in warning["message"]) == (3, True)


def test_the_best_arm_is_ranked_on_a_metric_that_moved(project):
    best = project.row("seqab_decisions", experiment_id="ranked", is_best=True)
    assert (best["arm"], "does best on purchase" in best["summary"]) == ("y", True)
    assert project.row("seqab_decisions", experiment_id="ranked", arm="x")["decision"] == "ship"


def test_ties_go_by_code_points_whatever_the_databases_language(project):
    best = project.row("seqab_decisions", experiment_id="names", is_best=True)
    assert best["summary"].startswith("Ship Z: against a, Zeta is up")
    assert "does best on Zeta" in best["summary"]


def test_an_uneven_split_with_no_weights_qualifies_the_decision(project):
    uneven, planned, broken = (
        project.row("seqab_decisions", experiment_id=name)
        for name in ("uneven", "planned", "broken")
    )
    assert [row["decision"] for row in (uneven, planned, broken)] == ["ship", "ship", "invalid"]
    assert uneven["summary"].startswith(
        f"{planned['summary']} This holds only if a split of 62/38 "
    )
    result = project.row("seqab_results", experiment_id="broken")
    assert (result["verdict"], result["is_trusted"]) == ("better", False)

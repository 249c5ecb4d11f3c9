"""A small version of `make validate`. Expected values are the papers' numbers and claims."""

from functools import cache

import numpy as np
import pytest

from validation import asos, johari_2015, johari_2017, ju, maharaj, maharaj_bayes
from validation.study import run

pytestmark = pytest.mark.slow

ERRORS = 3


@cache
def results(study, share):
    return {finding.name: finding.ours for finding in run(study, share).findings}


def starting(found, prefix):
    chosen = [ours for name, ours in found.items() if name.startswith(prefix)]
    assert chosen
    return chosen


def is_near(ours, expected):
    return abs(ours.value - expected) <= ERRORS * ours.error


def is_above(ours, limit):
    return ours.value - ERRORS * ours.error > limit


@pytest.mark.parametrize(
    ("scheme", "size", "regret"),
    [
        ("even split", 1165, 29.15),
        ("70% to control", 1384, 48.46),
        ("Thompson, flat priors", 1300, 17.56),
        ("Thompson, informed priors", 1538, 13.64),
    ],
)
def test_ju_tables_within_monte_carlo_error_or_five_percent(scheme, size, regret):
    # As many runs as the paper, so a difference has √2 times our own error.
    found = results(ju.stopping_and_regret, 0.2)
    for row, published in (("Mean size", size), ("Mean regret", regret)):
        ours = found[f"{row}, {scheme}"]
        assert ours.value == pytest.approx(published, rel=0.05, abs=2 * np.sqrt(2) * ours.error)


def test_girshick_rarely_picks_the_worse_arm():
    found = results(ju.error_maps, 0.02)
    assert all(ours.value < 0.05 for ours in starting(found, "Wrong choices beyond δ"))


def test_only_the_valid_methods_control_false_positives():
    found = results(maharaj.errors_and_power, 0.05)
    for method in ("peeking z-test", "bayes_loss"):
        assert is_above(found[f"False positives, {method}"], 0.05)
    for method in ("group_sequential", "fixed_horizon"):
        assert is_near(found[f"False positives, {method}"], 0.05)
    for method in ("asympcs", "asympcs_ipw", "msprt", "bayes_factor"):
        assert found[f"False positives, {method}"].value < 0.05


def test_power_is_in_the_published_order():
    found = results(maharaj.errors_and_power, 0.05)
    methods = ("bayes_factor", "asympcs_ipw", "group_sequential")
    power = [found[f"Power at the fixed size, {method}"].value for method in methods]
    assert power == sorted(power)
    assert is_near(found["Power at the fixed size, fixed_horizon"], 0.8)


def test_the_published_lift_interval_costs_power():
    found = results(maharaj.lift_power, 0.1)
    lift = found["Power at a 10% lift, asympcs_ipw lift"].value
    assert is_above(found["Power at a 10% lift, asympcs_ipw effect"], lift)
    assert found["Power at a 25% lift, asympcs_ipw lift"].value > 0.95


def test_planned_sizes_against_simulation():
    found = results(maharaj.planned_sizes, 0.1)
    assert all(is_near(ours, 1) for ours in starting(found, "sequential_units"))
    assert all(is_above(ours, 1) for ours in starting(found, "conservative_units"))


def test_power_collapses_when_rho_squared_is_too_small():
    found = results(maharaj.tuning, 0.1)
    assert all(ours.value < 0.05 for ours in starting(found, "Power at ρ² = 1e-07"))
    assert all(is_above(ours, 0.5) for ours in starting(found, "Power at ρ² = 1e-03"))


def test_credible_intervals_need_the_true_prior():
    found = results(maharaj_bayes.bayesian_comparisons, 0.2)
    assert is_near(found["Intervals that miss, true prior"], 0.05)
    assert is_near(found["Slope of truth on estimate, true prior"], 1)
    assert is_above(found["Intervals that miss, flat prior"], 0.05)
    assert found["Intervals that miss, sequence"].value < 0.05


def test_the_best_mixing_variance_is_within_a_factor_of_ten_of_the_prediction():
    found = results(johari_2015.mixing_variance, 1 / 16)
    published = [0.047, 0.039, 0.027, 0.015, 0.012, 0.009]
    predicted = [ours.value for ours in starting(found, "Predicted")]
    winning = [ours.value for ours in starting(found, "Mean log")]
    assert predicted == pytest.approx(published, abs=0.0005)
    assert winning == pytest.approx(np.log10(published), abs=1)


def test_false_discovery_and_coverage_rates_under_stopping():
    found = results(johari_2015.false_discoveries, 0.2)
    assert all(ours.value < 0.05 for ours in starting(found, ("FDR,", "FCR,")))
    assert is_near(found["FDR of the counterexample to bh"], 0.05 / 2 + 0.05 / 4)


def test_peeking_inflates_false_positives_at_least_fivefold():
    found = results(johari_2017.peeking, 0.2)
    assert is_above(found["False positives over α, peeking z-test, α = 0.05"], 5)
    assert found["False positives over α, msprt"].value < 1


def test_the_truncated_msprt_wins_at_high_power_only():
    found = results(johari_2017.truncation, 0.2)
    assert is_above(found["Mean size over fixed size, 20% power"], 1)
    assert found["Mean size over fixed size, 80% power"].value < 1


@pytest.mark.usefixtures("real_data")
def test_real_experiments():
    found = results(asos.real_verdicts, 1)
    # The data set's authors find 105 of 381 significant with a t-test at the last look.
    assert found["Comparisons"].value == 381
    cells = ("Both significant", "Only the z-test")
    share = sum(found[f"{cell}, z-test at the last look"].value for cell in cells)
    assert share == pytest.approx(105 / 381)
    sizes = results(asos.real_sizes, 0.05)
    assert 1 < sizes["asympcs_ipw over a fixed test planned for 100% of the effect"].value < 4
    earlier = results(asos.real_prior_sizes, 0.1)
    assert is_above(earlier["mSPRT ends before a test planned for 80% average power"], 0.5)

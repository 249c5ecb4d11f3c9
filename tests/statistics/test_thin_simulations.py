"""Seeded error rates on thin data, and where the guarantee ends. `pytest -s` prints the figures.

The rules that make a ratio wait are in SQL. tests/ordinary_data/test_thin_data.py holds the models
to those that are copied here.
"""

from dataclasses import replace

import numpy as np
import pytest

from seqab_udfs import priors
from seqab_udfs.comparison import Arm, Comparison, Settings
from seqab_udfs.methods import METHODS
from seqab_udfs.sequence import mean_sequence
from tests.support import literal_quantiles

pytestmark = pytest.mark.slow

LOOKS, RHO_SQUARED = 30, 10**-2.8
PLANS = {"no plan": np.nan, "a plan": np.arange(1, LOOKS + 1) / LOOKS}


def least_p_values(comparison, plan_share=np.nan, variance_guard=True):
    settings = Settings(0.05, RHO_SQUARED, variance_guard, plan_share=plan_share)
    return np.fmin.reduce(METHODS["asympcs"](comparison, settings).p_value, axis=-1, initial=1)


def rates(name, p_values):
    found = np.array([np.mean(p_values <= alpha) for alpha in (0.05, 0.005)])
    print(f"\n{name}: {found[0]:.2%} at 0.05, {found[1]:.3%} at 0.005")
    return found


def basket(rng, runs, daily, buyers, earlier=0.0):
    """Revenue per order, with one order a buyer. A share `earlier` of them ordered before too.

    Returns the arm, and its units with a denominator after and before exposure.
    """
    counts = rng.binomial(daily, buyers, runs * LOOKS)
    cell = np.repeat(np.arange(runs * LOOKS), counts)
    habit, bought_before = rng.lognormal(3, 0.5, len(cell)), rng.random(len(cell)) < earlier
    after, before = (habit * rng.lognormal(0, 0.3, len(cell)) for _ in range(2))
    parts = [(after, np.ones(len(cell))), (before * bought_before, 1.0 * bought_before)]
    units = daily * np.arange(1.0, LOOKS + 1)

    def total(values):
        return np.bincount(cell, values, runs * LOOKS).reshape(runs, LOOKS).cumsum(axis=1)

    orders = [total(y) for _, y in parts]
    with np.errstate(all="ignore"):
        ratios = [total(x) / count for (x, _), count in zip(parts, orders, strict=True)]

        def covariance(i, j):
            (x, y), (u, v), r, s = parts[i], parts[j], ratios[i], ratios[j]
            scatter = total(x * u) - s * total(x * v) - r * total(y * u) + r * s * total(y * v)
            scatter = np.where(np.minimum(orders[i], orders[j]) > 1, scatter, 0)
            return scatter / (units - 1) * units**2 / (orders[i] * orders[j])

        moments = [ratios[0], covariance(0, 0), ratios[1], covariance(1, 1), covariance(0, 1)]
    return Arm(units, *moments), *orders


def without(arms, is_thin, *moments):
    return [
        replace(arm, **{x: np.where(is_thin, np.nan, getattr(arm, x)) for x in moments})
        for arm in arms
    ]


def ratio_rates(buyers, plan, fewest, batches=1):
    rng, p_values = np.random.default_rng(0), []
    for _ in range(batches):
        arms, orders, _ = zip(*(basket(rng, 20_000, 100, buyers) for _ in range(2)), strict=True)
        ready = Comparison(*without(arms, np.minimum(*orders) < fewest, "variance"))
        p_values.append(least_p_values(ready, PLANS[plan]))
    name = f"revenue per order, {buyers:.1%} buyers, {plan}, from {fewest} on"
    return rates(name, np.concatenate(p_values))


@pytest.mark.parametrize("buyers", [0.01, 0.007])
def test_a_ratio_keeps_its_level_once_enough_units_have_a_denominator(buyers):
    assert ratio_rates(buyers, "no plan", 0)[0] > 0.1
    assert all(ratio_rates(buyers, "no plan", 10) <= [0.05, 0.005])
    assert ratio_rates(buyers, "a plan", 10)[0] <= 0.05
    assert ratio_rates(buyers, "a plan", 20)[1] <= 0.005


def test_ten_are_too_few_for_a_plan_at_a_strict_level():
    assert ratio_rates(0.007, "a plan", 10, batches=5)[1] > 0.005


def test_cuped_on_a_ratio_keeps_its_level_once_ten_units_had_a_denominator():
    rng = np.random.default_rng(0)
    arms, after, before = zip(*(basket(rng, 4000, 100, 0.05, 0.1) for _ in range(2)), strict=True)
    arms = without(arms, np.minimum(*after) < 10, "variance")
    assert rates("CUPED, not waiting", least_p_values(Comparison(*arms)))[1] > 0.005
    arms = without(
        arms, np.minimum(*before) < 10, "covariate_mean", "covariate_variance", "covariance"
    )
    assert all(rates("CUPED", least_p_values(Comparison(*arms))) <= [0.05, 0.005])


def tied_median(ones, units, reaches_further=True):
    """The median of units that have 1 or 2, from the count of those with 1."""
    (low, one), (two, high) = literal_quantiles.edges(1), literal_quantiles.edges(2)
    lower, upper, s = np.array([low, two]), np.array([one, high]), np.sqrt(0.25 / units)

    def bucket(share):
        return 1 * (ones < share * units - 1e-6)

    def reach(errors):
        return np.maximum(upper[bucket(0.5 + errors * s)] - q, q - lower[bucket(0.5 - errors * s)])

    q = (lower + upper)[bucket(0.5)] / 2
    error = np.maximum(reach(2), (upper - lower)[bucket(0.5)]) / 2
    is_tied = reaches_further & (bucket(0.5 - 2 * s) == bucket(0.5 + 2 * s))
    return Arm(units, q, units * np.maximum(error, is_tied * reach(4) / 4) ** 2)


@pytest.mark.parametrize("ones", [430, 450, 500, 520, 535, 570])
def test_that_median_is_the_literal_one(ones):
    expected = literal_quantiles.over_units([1] * ones + [2] * (1000 - ones), 0.5)
    arm = tied_median(np.array(ones), np.array(1000.0))
    assert (arm.mean, arm.variance) == pytest.approx((expected["mean"], expected["variance"]))


@pytest.mark.parametrize("plan", PLANS)
def test_a_median_on_a_tie_keeps_its_level(plan):
    rng, units = np.random.default_rng(0), 300 * np.arange(1.0, LOOKS + 1)
    counts = rng.binomial(300, 0.5, (2, 40_000, LOOKS)).cumsum(axis=-1)

    def p_values(reaches_further):
        arms = (tied_median(ones, units, reaches_further) for ones in counts)
        return least_p_values(Comparison(*arms), PLANS[plan], variance_guard=False)

    assert rates(f"a tied median, {plan}, two errors only", p_values(False))[1] > 0.005
    assert all(rates(f"a tied median, {plan}", p_values(True)) <= [0.05, 0.005])


def test_an_arms_own_interval_misses_too_often_on_skewed_revenue():
    rng, runs, units = np.random.default_rng(0), 4000, 500 * np.arange(1.0, LOOKS + 1)
    cell = np.repeat(np.arange(runs * LOOKS), rng.binomial(500, 0.03, runs * LOOKS))
    amounts = rng.lognormal(3, 1.5, len(cell))
    total, squares = (
        np.bincount(cell, x, runs * LOOKS).reshape(runs, LOOKS).cumsum(axis=1)
        for x in (amounts, amounts**2)
    )
    arm = Arm(units, total / units, (squares - total**2 / units) / (units - 1))
    (lower, upper), truth = mean_sequence(arm, 0.05, RHO_SQUARED), 0.03 * np.exp(3 + 1.5**2 / 2)
    missed = ((lower > truth) | (upper < truth)).any(axis=1).mean()
    print(f"\nan arm's own interval missed: {missed:.1%}")
    assert missed > 0.1


def normal_arms(rng, runs, variances, effects=0):
    """500 units an arm a day, whose values have that day's variance."""
    units = 500 * np.arange(1.0, len(variances) + 1)
    noise = rng.normal(0, np.sqrt(500 * variances), (2, runs, len(units))).cumsum(axis=-1) / units
    variance = 500 * variances.cumsum() / units
    return Comparison(
        Arm(units, 10 + noise[0], variance), Arm(units, 10 + effects + noise[1], variance)
    )


def planned_p_values(comparison):
    settings = Settings(0.05, RHO_SQUARED, plan_share=PLANS["a plan"])
    return METHODS["asympcs"](comparison, settings).p_value


def test_guardrails_add_up():
    comparison = normal_arms(np.random.default_rng(0), 50_000, np.ones(LOOKS))
    is_lower = comparison.treatment.mean < comparison.control.mean
    harmed = ((planned_p_values(comparison) <= 0.05) & is_lower).any(axis=1).reshape(5, -1)
    one, three, five = (harmed[:count].any(axis=0).mean() for count in (1, 3, 5))
    print(f"\nroll_back by 1, 3 and 5 guardrails: {one:.1%}, {three:.1%}, {five:.1%}")
    assert one < 0.025 < 0.05 < five


def test_daily_looks_lose_the_level_if_the_variance_surges_from_the_last_week_on():
    days = np.arange(1, 2 * LOOKS + 1)
    comparison = normal_arms(np.random.default_rng(0), 40_000, np.where(days <= LOOKS - 7, 1.0, 5))
    assert rates("five times the variance", least_p_values(comparison, days / LOOKS))[0] > 0.05


def test_stopping_on_a_win_hardly_moves_the_fitted_effect_variance():
    rng, runs = np.random.default_rng(0), 20_000
    comparison = normal_arms(rng, runs, np.full(LOOKS, 3000.0), rng.normal(0, 1, (runs, 1)))
    effects = comparison.treatment.mean - comparison.control.mean
    wins = (planned_p_values(comparison) <= 0.05) & (effects > 0)
    stop = np.where(wins.any(axis=1), wins.argmax(axis=1), LOOKS - 1)
    variances = 2 * (comparison.control.variance / comparison.control.units)[stop]
    fitted = priors.effect_variance(effects[np.arange(runs), stop], variances)
    print(f"\n{wins.any(axis=1).mean():.0%} stop on a win; a true 1 is fitted as {fitted:.3f}")
    assert fitted == pytest.approx(1, abs=0.05)

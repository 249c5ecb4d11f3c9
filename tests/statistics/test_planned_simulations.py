"""Seeded error rates and sizes with a plan. `pytest -s` prints the figures that the docs quote."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy.stats import norm

from seqab_udfs import planning
from seqab_udfs.comparison import Arm, Comparison, Settings
from seqab_udfs.corrections import q_values
from seqab_udfs.methods import METHODS
from seqab_udfs.planning import Design
from tests.statistics import literal

pytestmark = pytest.mark.slow

RUNS, PLAN, MIN_UNITS = 10_000, 30, 100
DAYS = np.arange(1, 10 * PLAN + 1)
STEADY = np.full(len(DAYS), 1000.0)


def arm_from(units, total, squares):
    variance = (squares - total**2 / units) / (units - 1)
    return Arm(units, total / units, np.where(units >= MIN_UNITS, variance, np.nan))


def conversion(rng, arrivals, rate=0.1, runs=RUNS):
    total = rng.binomial(arrivals, rate, (runs, len(arrivals))).cumsum(axis=1)
    return arm_from(arrivals.cumsum().astype(float), total, total)


def revenue(rng, arrivals, runs=4000):
    """3% of units buy, for a lognormal(3, 1.5) amount."""
    sums = np.zeros((2, runs, len(arrivals)))
    for look, arrived in enumerate(arrivals):
        run = np.repeat(np.arange(runs), rng.binomial(arrived, 0.03, runs))
        amounts = rng.lognormal(3, 1.5, len(run))
        sums[:, :, look] = [np.bincount(run, x, runs) for x in (amounts, amounts**2)]
    return arm_from(arrivals.cumsum().astype(float), *sums.cumsum(axis=2))


def open_orders(rng, arrivals, runs=4000):
    """Orders per unit so far. Every unit orders at the same rate, which is the hardest case."""
    units = arrivals.cumsum()
    counts, sums = np.zeros((runs, units[-1]), np.int16), np.zeros((2, runs, len(units)))
    for look, present in enumerate(units):
        cells = np.unique(rng.integers(runs * present, size=rng.poisson(0.02 * runs * present)))
        run, unit = np.divmod(cells, present)
        steps = (np.ones(len(run)), 2.0 * counts[run, unit] + 1)
        sums[:, :, look] = [np.bincount(run, x, runs) for x in steps]
        counts[run, unit] += 1
    return arm_from(units.astype(float), *sums.cumsum(axis=2))


def experiment(draw, traffic, share=0.5, treat=None):
    rng = np.random.default_rng(0)
    control, treatment = (np.round(traffic * part).astype(int) for part in (1 - share, share))
    return Comparison(draw(rng, control), (treat or draw)(rng, treatment))


def clock(comparison, days, plan=PLAN):
    looks = list(zip(days.tolist(), comparison.units.tolist(), strict=True))
    return np.array(list(literal.plan_shares(plan, looks)))


def p_values(comparison, plan_share):
    settings = Settings(0.05, 10**-2.8, plan_share=plan_share)
    return METHODS["asympcs"](comparison, settings).p_value


def ever_significant(name, comparison, plan_share):
    rate = (p_values(comparison, plan_share) <= 0.05).any(axis=1).mean()
    print(f"\n{name}: {rate:.2%}")
    return rate


CASES = {
    "10% rate, 50/50": (conversion, STEADY, 0.5),
    "0.1% rate, 90/10": (partial(conversion, rate=0.001), 10 * STEADY, 0.1),
    "revenue, 90/10": (revenue, STEADY, 0.1),
    "open metric, no new units after day 10": (open_orders, 200.0 * (DAYS <= 10), 0.5),
    "front-loaded": (conversion, 100 + 10_000 * 0.75**DAYS, 0.5),
    "growing": (conversion, 100.0 * DAYS, 0.5),
    "weekly": (conversion, np.where(DAYS % 7 < 5, 1000.0, 250), 0.5),
    "five times as many from the last week": (conversion, STEADY * (1 + 4 * (DAYS > 23)), 0.5),
}


@pytest.mark.parametrize("name", CASES)
def test_daily_looks_to_ten_times_the_plan_keep_the_level(name):
    comparison = experiment(*CASES[name])
    assert ever_significant(name, comparison, clock(comparison, DAYS)) <= 0.05


@pytest.mark.parametrize(("surge", "holds"), [(1, True), (1.5, True), (20, False)])
def test_hourly_looks_keep_the_level_unless_a_surge_is_warned_of(surge, holds):
    days = np.arange(1, 24 * 1.5 * PLAN + 1) / 24
    comparison = experiment(conversion, np.where(days > PLAN - 7, 200.0 * surge, 200))
    rate = ever_significant(f"hourly, surge {surge}", comparison, clock(comparison, days))
    assert (rate <= 0.05) == holds


def test_a_plan_that_is_set_to_the_day_of_stopping_loses_the_level():
    comparison = experiment(conversion, STEADY[:PLAN])
    assert ever_significant("plan set on the day", comparison, 1.0) > 0.1


def test_a_plan_that_is_extended_again_and_again_loses_the_level():
    """A plan of two weeks gets another week whenever it runs out, for a quarter of a year."""
    days = DAYS[:91]
    comparison = experiment(conversion, STEADY[:91])
    plans = np.maximum(14, 7 * np.ceil(days / 7))
    assert ever_significant("plan extended", comparison, days / plans) > 0.05


def test_a_plan_in_units_would_lose_the_level_on_an_open_metric():
    comparison = experiment(*CASES["open metric, no new units after day 10"])
    share_of_units = comparison.units / comparison.units[-1]
    assert ever_significant("plan in units", comparison, share_of_units) > 0.05


def test_a_clock_that_ran_on_after_ended_at_would_lose_the_level():
    """Someone ends the test once z is 2.4, and another metric's window keeps the looks going."""
    comparison = experiment(conversion, STEADY[:PLAN])
    shares = []
    for end in range(1, PLAN + 1):
        looks = [(day, 1000 * min(day, end)) for day in range(1, PLAN + 1)]
        shares.append(list(literal.plan_shares(PLAN, looks)))
    running_on, stopped = np.array(shares)[:, -1], np.diagonal(shares)
    assert ever_significant("clock runs on", comparison, running_on) > 0.1
    assert ever_significant("clock stops", comparison, stopped) <= 0.05


def test_bh_keeps_its_level_on_related_metrics():
    """Ten metrics with no effect, correlated 0.5, so that every discovery is false."""
    rng, days = np.random.default_rng(0), DAYS[: 3 * PLAN]
    shared, own = (rng.normal(size=(4000, metrics, len(days))) for metrics in (1, 10))
    units = 500.0 * days
    effect = (shared + own).cumsum(axis=-1) * np.sqrt(500) / units
    comparison = Comparison(Arm(units, 5.0, 1.0), Arm(units, 5 + effect, 1.0))
    q = q_values(p_values(comparison, days / PLAN).swapaxes(1, 2), "bh")
    rate = (q <= 0.05).any(axis=(1, 2)).mean()
    print(f"\nbh, ever a discovery: {rate:.2%}")
    assert rate <= 0.05


def stops(design, daily_units, days, plan, runs=20_000):
    """Whether each run has been significant by each day."""
    rates = (design.control_mean, design.control_mean + design.effect)
    control, treatment = (partial(conversion, rate=rate, runs=runs) for rate in rates)
    comparison = experiment(control, np.full(days, daily_units), design.share, treatment)
    shares = clock(comparison, DAYS[:days], plan) if plan else np.nan
    is_right = (comparison.treatment.mean - comparison.control.mean) * design.lift > 0
    return np.logical_or.accumulate((p_values(comparison, shares) <= 0.05) & is_right, axis=1)


def test_power_takes_a_quarter_more_units_than_one_look_and_stops_come_sooner():
    design = Design(0.1, 0.09, 0.1, True)
    fixed = (norm.ppf(0.975) + norm.ppf(0.8)) ** 2 * 2 * (0.09 + 0.11 * 0.89) / 0.01**2
    sizes = np.array([1.1, 1.15, 1.2, 1.25])
    runs = [stops(design, size * fixed / PLAN, PLAN, PLAN) for size in sizes]
    powers = [stopped[:, -1].mean() for stopped in runs]
    # A run that never stops ends at the plan.
    at_stop = [(1 + (~stopped[:, :-1]).sum(axis=1)).mean() / PLAN for stopped in runs] * sizes
    unplanned = stops(design, 1.9 * fixed / PLAN, 40, None).mean(axis=0)
    print(
        f"\n80% power at {np.interp(0.8, powers, sizes):.2f},"
        f" mean stop {np.interp(0.8, powers, at_stop):.2f};"
        f" with no plan {np.interp(0.8, unplanned, DAYS[:40]) * 1.9 / PLAN:.2f}"
    )
    assert powers[-1] >= 0.8
    assert at_stop[-1] < 1


def test_group_sequential_needs_fewer_units_still():
    daily = round(1.1 * 29_497 / PLAN)
    comparison = experiment(conversion, np.full(PLAN, daily), treat=partial(conversion, rate=0.11))
    settings = Settings(0.05, planned_pair_units=comparison.units[-1], spending="obrien_fleming")
    power = (METHODS["group_sequential"](comparison, settings).direction[:, -1] > 0).mean()
    print(f"\ngroup_sequential at 1.1 times one look: {power:.1%}")
    assert power >= 0.8


def test_a_result_can_lapse_after_the_plan():
    comparison = experiment(conversion, np.full(40, 1110), treat=partial(conversion, rate=0.11))
    at_plan, later = (p_values(comparison, DAYS[:40] / 32)[:, [31, 39]] <= 0.05).T
    lapsed = (~later[at_plan]).mean()
    print(f"\nsignificant at the plan, but not at 1.25 times it: {lapsed:.1%}")
    assert 0.05 < lapsed < 0.2


def test_a_large_harm_is_found_a_little_later():
    harm, fixed = Design(0.1, 0.09, -0.3, True), 29_497
    # A day has the traffic that reaches 80% power at the mde in 30 days.
    planned, unplanned = (
        (1 + (~stops(harm, 1180, PLAN, plan)).sum(axis=1)).mean() * 1180 / fixed
        for plan in (PLAN, None)
    )
    print(f"\nharm found at {planned:.2f}, with no plan {unplanned:.2f}")
    assert unplanned < planned < 2 * unplanned


@pytest.mark.parametrize(
    ("rate", "lift", "share", "days"),
    [
        (0.1, 0.1, 0.5, 30),
        (0.1, 0.1, 0.5, 7),
        (0.01, 0.2, 0.2, 14),
        (0.01, -0.3, 0.2, 28),
        (0.5, 0.05, 0.5, 90),
    ],
)
def test_the_recommended_plan_is_the_simulated_one(rate, lift, share, days):
    design = Design(rate, rate * (1 - rate), lift, True, 1 - share, share)
    daily = 10 * round(float(planning.recommended_units(design)) / days / 10)
    recommended = planning.recommended_units(replace(design, units_per_look=daily)) / daily
    plans = sorted({round(days * factor) for factor in (0.85, 1, 1.15, 1.3)})
    powers = [stops(design, daily, plan, plan)[:, -1].mean() for plan in plans]
    assert powers[0] < 0.8 < powers[-1]
    simulated = np.interp(0.8, powers, plans)
    print(f"\nrecommended over simulated: {recommended / simulated:.3f}")
    assert recommended == pytest.approx(simulated, rel=0.05)


@pytest.mark.parametrize("plan", [15, 33, 60])
def test_sequential_units_follow_a_plan_of_any_length(plan):
    """About 30 days would be right."""
    design = Design(0.1, 0.09, 0.1, True, units_per_look=1180, plan_units=1180 * plan)
    power = stops(design, 1180, 90, plan).mean(axis=0)
    simulated = 1180 * np.interp(0.8, power, DAYS[:90])
    print(f"\nplan {plan}: {simulated / planning.fixed_horizon_units(design):.2f} times one look")
    assert planning.sequential_units(design) == pytest.approx(simulated, rel=0.05)

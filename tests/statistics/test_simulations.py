"""Seeded error rates. `pytest -s` prints the figures that docs/methods.md quotes."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy.stats import norm

from seqab_udfs.comparison import Arm, Comparison, Settings
from seqab_udfs.effect import estimate
from seqab_udfs.methods import METHODS

RUNS, LOOKS, UNITS_PER_LOOK, MIN_UNITS = 2000, 200, 1000, 100
DEFAULTS = Settings(alpha=0.05, rho_squared=10**-2.8)
NO_GUARD = replace(DEFAULTS, variance_guard=False)


def arm_from(units, total, squares):
    variance = (squares - total**2 / units) / (units - 1)
    return Arm(units, total / units, np.where(units >= MIN_UNITS, variance, np.nan))


def conversion(rng, batch, rate):
    total = rng.binomial(batch, rate, (RUNS, LOOKS)).cumsum(axis=1)
    return arm_from(batch * np.arange(1.0, LOOKS + 1), total, total)


def revenue(rng, batch):
    """3% of units buy, for a lognormal(3, 1.5) amount."""
    buyers = rng.binomial(batch, 0.03, RUNS * LOOKS)
    cells = np.repeat(np.arange(RUNS * LOOKS), buyers)
    amounts = rng.lognormal(3, 1.5, len(cells))
    sums = (np.bincount(cells, x, RUNS * LOOKS).reshape(RUNS, LOOKS) for x in (amounts, amounts**2))
    return arm_from(batch * np.arange(1.0, LOOKS + 1), *(x.cumsum(axis=1) for x in sums))


def repeat_orders(rng, arrivals, runs=1000):
    """Orders per unit, where each unit keeps a gamma-distributed rate with mean 0.1 a day."""
    days, units = len(arrivals), np.cumsum(arrivals)
    joined = np.tile(np.repeat(np.arange(days), arrivals), runs)
    orders = rng.poisson(rng.gamma(0.5, 0.2, len(joined)) * (days - joined))
    unit = np.repeat(np.arange(len(joined)), orders)
    day = np.sort(unit * days + rng.integers(joined[unit], days)) % days
    earlier = np.arange(len(unit)) - (orders.cumsum() - orders)[unit]
    cells = unit // units[-1] * days + day
    # An order takes its unit's squared count from k² to (k + 1)².
    sums = (np.bincount(cells, x, runs * days).reshape(runs, days) for x in (None, 2 * earlier + 1))
    return arm_from(units.astype(float), *(x.cumsum(axis=1).astype(float) for x in sums))


def ever(happens):
    return float(happens.any(axis=1).mean())


def misses(bounds, truth):
    return ever((bounds.lower > truth) | (bounds.upper < truth))


def false_positives(name, comparison):
    control, treatment = comparison.control, comparison.treatment
    error = np.sqrt(control.variance / control.units + treatment.variance / treatment.units)
    rates = {"z-test": ever(np.abs(treatment.mean - control.mean) > norm.ppf(0.975) * error)}
    for label, method, settings in [
        ("asympcs_ipw", "asympcs_ipw", DEFAULTS),
        ("msprt", "msprt", DEFAULTS),
        ("no guard", "asympcs", NO_GUARD),
        ("default", "asympcs", DEFAULTS),
    ]:
        rates[label] = ever(METHODS[method](comparison, settings).p_value <= 0.05)
    print(f"\n{name}:", ", ".join(f"{label} {rate:.2%}" for label, rate in rates.items()))
    return rates


CASES = {
    "10% conversion, 50/50": (partial(conversion, rate=0.1), 500),
    "0.1% conversion, 90/10": (partial(conversion, rate=0.001), 100),
    "revenue, 90/10": (revenue, 100),
    "revenue, 99/1": (revenue, 10),
}


@pytest.mark.parametrize("name", CASES)
def test_watching_an_aa_test_keeps_its_level(name):
    draw, treated = CASES[name]
    rng = np.random.default_rng(0)
    comparison = Comparison(draw(rng, UNITS_PER_LOOK - treated), draw(rng, treated))
    rates = false_positives(name, comparison)
    assert rates["default"] <= 0.05
    assert rates["z-test"] > 0.3
    if treated == UNITS_PER_LOOK / 2:
        assert max(rates["asympcs_ipw"], rates["msprt"]) <= 0.05
    else:
        assert rates["no guard"] > 0.05


@pytest.mark.parametrize(
    ("name", "arrivals"),
    [("arriving for 60 days", [50] * 60), ("all there on day 1", [1500] + [0] * 59)],
)
def test_open_metric_whose_units_keep_buying(name, arrivals):
    rng = np.random.default_rng(0)
    comparison = Comparison(repeat_orders(rng, arrivals), repeat_orders(rng, arrivals))
    rates = false_positives(f"repeat orders, {name}", comparison)
    assert rates["default"] <= 0.05 < rates["z-test"]


def test_open_metric_on_a_closed_group_errs_more_the_longer_it_runs():
    """The boundary grows with units, so it stands still while only events arrive."""
    rng, units, looks = np.random.default_rng(0), 3000, 2000

    def arm():
        mean = rng.poisson(0.05 * units, (1000, looks)).cumsum(axis=1) / units
        return Arm(units, mean, variance=mean)  # every unit has the same Poisson rate

    rejects = METHODS["asympcs"](Comparison(arm(), arm()), DEFAULTS).p_value <= 0.05
    early, late = ever(rejects[:, :60]), ever(rejects)
    print(f"\nclosed group, equal rates: 60 looks {early:.2%}, {looks} looks {late:.2%}")
    assert early <= 0.05
    assert late > 1.5 * early


@pytest.mark.parametrize("factor", [2, 3])
def test_guard_narrows_but_does_not_close_early_misses(factor):
    rng = np.random.default_rng(0)
    comparison = Comparison(conversion(rng, 900, 0.001), conversion(rng, 100, 0.001 * factor))
    guarded, plain = (
        misses(METHODS["asympcs"](comparison, settings).effect_bounds, 0.001 * (factor - 1))
        for settings in (DEFAULTS, NO_GUARD)
    )
    print(f"\n0.1% times {factor}, 90/10, misses: default {guarded:.2%}, no guard {plain:.2%}")
    assert guarded < plain / 2


def test_cuped_lift_interval_has_its_nominal_coverage():
    """At one look and 1.96 standard errors, where a wrong covariance would show at once."""
    rng, runs, units = np.random.default_rng(0), 4000, 300

    def arm(mean):
        x, noise = rng.normal(size=(2, runs, units))
        y = mean + 0.7 * x + np.sqrt(0.51) * noise
        covariance = ((x - x.mean(1, keepdims=True)) * y).sum(1) / (units - 1)
        return Arm(units, y.mean(1), y.var(1, ddof=1), x.mean(1), x.var(1, ddof=1), covariance)

    lower, upper = estimate(Comparison(arm(1), arm(1.5))).lift_bounds(norm.ppf(0.975))
    coverage = np.mean((lower <= 0.5) & (upper >= 0.5))
    print(f"\nCUPED lift coverage: {coverage:.2%}")
    assert coverage == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / runs))

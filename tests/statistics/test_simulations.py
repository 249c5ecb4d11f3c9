"""Seeded error rates. `pytest -s` prints the figures that docs/methods.md quotes."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import lognorm, norm

from seqab_udfs.comparison import Arm, Comparison, Settings
from seqab_udfs.effect import estimate
from seqab_udfs.methods import METHODS
from seqab_udfs.sample_ratio import srm_p_value

pytestmark = pytest.mark.slow

RUNS, LOOKS, UNITS_PER_LOOK, MIN_UNITS = 2000, 200, 1000, 100
DEFAULTS = Settings(alpha=0.05, rho_squared=10**-2.8)
NO_GUARD = replace(DEFAULTS, variance_guard=False)


def arm_from(units, total, squares):
    variance = (squares - total**2 / units) / (units - 1)
    return Arm(units, total / units, np.where(units >= MIN_UNITS, variance, np.nan))


def conversion(rng, batch, rate):
    total = rng.binomial(batch, rate, (RUNS, LOOKS)).cumsum(axis=1)
    return arm_from(batch * np.arange(1.0, LOOKS + 1), total, total)


def revenue(rng, batch, factor=1, cap=np.inf):
    """3% of units buy, for a lognormal(3, 1.5) amount."""
    buyers = rng.binomial(batch, 0.03, RUNS * LOOKS)
    cells = np.repeat(np.arange(RUNS * LOOKS), buyers)
    amounts = np.minimum(factor * rng.lognormal(3, 1.5, len(cells)), cap)
    sums = (np.bincount(cells, x, RUNS * LOOKS).reshape(RUNS, LOOKS) for x in (amounts, amounts**2))
    return arm_from(batch * np.arange(1.0, LOOKS + 1), *(x.cumsum(axis=1) for x in sums))


def capped_order(factor, cap):
    """The true mean of one such amount."""
    amount = lognorm(1.5, scale=factor * np.exp(3))
    return amount.mean() if cap == np.inf else quad(amount.sf, 0, cap)[0]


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
def test_a_rare_rate_that_grows_in_a_small_arm_is_covered(factor):
    rng = np.random.default_rng(0)
    comparison = Comparison(conversion(rng, 900, 0.001), conversion(rng, 100, 0.001 * factor))
    guarded, plain = (
        misses(METHODS["asympcs"](comparison, settings).effect_bounds, 0.001 * (factor - 1))
        for settings in (DEFAULTS, NO_GUARD)
    )
    print(f"\n0.1% times {factor}, 90/10, misses: default {guarded:.2%}, no guard {plain:.2%}")
    assert guarded <= 0.05 < plain


def test_a_heavy_tailed_sum_that_doubles_in_a_small_arm_needs_a_cap():
    rates = {}
    for cap in (np.inf, 200):
        rng = np.random.default_rng(0)
        comparison = Comparison(revenue(rng, 900, cap=cap), revenue(rng, 100, 2, cap))
        effect = 0.03 * (capped_order(2, cap) - capped_order(1, cap))
        rates[cap] = misses(METHODS["asympcs"](comparison, DEFAULTS).effect_bounds, effect)
    print("\nrevenue doubles, 90/10, misses by cap:", {k: f"{v:.2%}" for k, v in rates.items()})
    assert rates[200] <= 0.05 < rates[np.inf]


def test_pooling_does_not_narrow_the_lift_interval():
    rng = np.random.default_rng(0)
    comparison = Comparison(conversion(rng, 501, 0.5), conversion(rng, 499, 0.95))
    guarded, plain = (METHODS["asympcs"](comparison, s).lift_bounds for s in (DEFAULTS, NO_GUARD))
    print(f"\n50% against 95%, 50.1/49.9, the lift is missed in {misses(guarded, 0.9):.2%}")
    assert (guarded.lower <= plain.lower).all()
    assert (guarded.upper >= plain.upper).all()
    # The design's figure, which is itself simulated, with three of our standard errors.
    assert misses(guarded, 0.9) <= 0.024 + 3 * np.sqrt(0.024 * 0.976 / RUNS)


def test_the_padding_of_a_rare_rate_costs_little_power():
    rng = np.random.default_rng(0)
    comparison = Comparison(conversion(rng, 500, 0.001), conversion(rng, 500, 0.0016))
    padded, plain = (
        ever(METHODS["asympcs"](comparison, replace(DEFAULTS, is_binary=flag)).p_value <= 0.05)
        for flag in (True, False)
    )
    print(f"\n0.1% against 0.16%, power: padded {padded:.2%}, not padded {plain:.2%}")
    assert 0.3 < padded <= plain <= padded + 0.01


def test_the_msprt_lift_interval_counts_the_noise_of_the_control_mean():
    rng, runs, units = np.random.default_rng(0), 4000, 200

    def arm(effect):
        x = rng.normal(10, 3, (runs, 1, units))
        y = x + effect + rng.normal(0, 0.3, x.shape)
        covariance = ((x - x.mean(-1, keepdims=True)) * y).sum(-1) / (units - 1)
        return Arm(units, y.mean(-1), y.var(-1, ddof=1), x.mean(-1), x.var(-1, ddof=1), covariance)

    lower, upper = METHODS["msprt"](Comparison(arm(0), arm(3)), DEFAULTS).lift_bounds
    coverage = np.mean((lower <= 0.3) & (upper >= 0.3))
    print(f"\nmsprt with CUPED, lift coverage at one look: {coverage:.2%}")
    assert coverage >= 0.95


def correlated_arm(rng, mean, runs, units):
    """A normal value whose correlation with its covariate is 0.7."""
    x, noise = rng.normal(size=(2, runs, units))
    y = mean + 0.7 * x + np.sqrt(0.51) * noise
    covariance = ((x - x.mean(1, keepdims=True)) * y).sum(1) / (units - 1)
    return Arm(units, y.mean(1), y.var(1, ddof=1), x.mean(1), x.var(1, ddof=1), covariance)


def test_cuped_lift_interval_has_its_nominal_coverage():
    """At one look and 1.96 standard errors, where a wrong covariance would show at once."""
    rng, runs, units = np.random.default_rng(0), 4000, 300
    arms = (correlated_arm(rng, mean, runs, units) for mean in (1, 1.5))
    lower, upper = estimate(Comparison(*arms)).lift_bounds(norm.ppf(0.975))
    coverage = np.mean((lower <= 0.5) & (upper >= 0.5))
    print(f"\nCUPED lift coverage: {coverage:.2%}")
    assert coverage == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / runs))


SHOP_RUNS, SHOP_LOOKS, SHOP_BATCH = 1000, 25, 100


def shop_arm(rng, lift):
    """An arm for each kind of metric. A unit keeps its order rate and its typical order value."""
    shape = (SHOP_RUNS, SHOP_LOOKS, SHOP_BATCH)
    rate, basket = rng.gamma(2, 1, shape), rng.gamma(4, 5, shape)
    orders = rng.poisson(rate, (2, *shape)).astype(float)
    spend = rng.gamma(4 * orders, basket / 4)
    parts = np.stack([spend[0] * (1 + lift), orders[0], spend[1], orders[1]], axis=2)
    units = SHOP_BATCH * np.arange(1.0, SHOP_LOOKS + 1)
    means = parts.sum(axis=-1).cumsum(axis=1) / units[:, None]
    products = (parts @ parts.swapaxes(-1, -2)).cumsum(axis=1) / units[:, None, None]
    covariances = products - means[..., None] * means[..., None, :]
    covariances *= (units / (units - 1))[:, None, None]

    def covariance(first, second):
        return np.einsum("...i,...ij,...j", first, covariances, second)

    def total(part):
        return means[..., part], np.eye(4)[part]

    def ratio(part):
        value = means[..., part] / means[..., part + 1]
        gradient = np.eye(4)[part] - value[..., None] * np.eye(4)[part + 1]
        return value, gradient / means[..., part + 1, None]

    def cuped(metric):
        (mean, now), (covariate_mean, before) = metric(0), metric(2)
        covariate = (covariate_mean, covariance(before, before), covariance(now, before))
        return Arm(units, mean, covariance(now, now), *covariate)

    both = cuped(ratio)
    plain = Arm(units, both.mean, both.variance)
    return {"ratio": plain, "CUPED": cuped(total), "CUPED on a ratio": both}


@pytest.fixture(scope="module")
def shop():
    rng = np.random.default_rng(0)
    return shop_arm(rng, 0), {lift: shop_arm(rng, lift) for lift in (0, 0.2)}


@pytest.mark.parametrize("lift", [0, 0.2])
@pytest.mark.parametrize(
    ("metric", "control_mean"), [("ratio", 20), ("CUPED", 40), ("CUPED on a ratio", 20)]
)
def test_ratio_and_cuped_intervals_cover_the_truth(shop, metric, control_mean, lift):
    control, treatments = shop
    comparison, effect = Comparison(control[metric], treatments[lift][metric]), lift * control_mean
    result = METHODS["asympcs"](comparison, DEFAULTS)
    assert np.isfinite([result.effect_bounds, result.lift_bounds]).all()
    always = 1 - misses(result.effect_bounds, effect), 1 - misses(result.lift_bounds, lift)

    # A sequence has slack that could hide a wrong variance. One look at 1.96 has none.
    found, z = estimate(comparison), norm.ppf(0.975)
    lower, upper = found.lift_bounds(z)
    covers = np.abs(found.effect - effect) <= z * found.standard_error
    once = covers[:, -1].mean(), ((lower <= lift) & (lift <= upper))[:, -1].mean()
    print(
        f"\n{metric}, lift {lift:.0%}, coverage of effect and lift: all looks",
        "{:.1%} {:.1%}, last look at 1.96 {:.1%} {:.1%}".format(*always, *once),
    )
    assert min(always) >= 0.95
    assert once == pytest.approx((0.95, 0.95), abs=3 * np.sqrt(0.95 * 0.05 / SHOP_RUNS))


def test_cuped_at_correlation_07_narrows_the_interval_by_29_percent():
    rng, runs, units = np.random.default_rng(0), 200, 2000
    adjusted = [correlated_arm(rng, 1, runs, units) for _ in range(2)]
    plain = [Arm(arm.units, arm.mean, arm.variance) for arm in adjusted]
    narrow, wide = (METHODS["asympcs"](Comparison(*arms), DEFAULTS) for arms in (adjusted, plain))
    narrowing = 1 - np.mean(np.subtract(*narrow.effect_bounds) / np.subtract(*wide.effect_bounds))
    print(f"\nCUPED at correlation 0.7 narrows the interval by {narrowing:.1%}")
    assert narrowing == pytest.approx(1 - np.sqrt(1 - 0.7**2), abs=0.005)


def watch_split(shares, weights):
    """The running sample ratio p-value of 100 daily looks at 2,000 new units each."""
    counts = np.random.default_rng(0).multinomial(2000, shares, (RUNS, 100)).cumsum(axis=1)
    return np.minimum.accumulate(srm_p_value(counts * 1.0, np.array(weights)), axis=1)


@pytest.mark.parametrize("shares", [(0.5, 0.5), (0.9, 0.1), (0.5, 0.3, 0.2)])
def test_sample_ratio_test_keeps_its_level_when_watched_daily(shares):
    p_values = watch_split(shares, shares)
    rates = {level: ever(p_values < level) for level in (0.001, 0.05)}
    print(f"\nsplit {shares}:", ", ".join(f"{r:.2%} under {level}" for level, r in rates.items()))
    assert all(rate <= level for level, rate in rates.items())


def test_sample_ratio_test_catches_49_to_51():
    caught = (watch_split((0.49, 0.51), (0.5, 0.5)) < 0.001).mean(axis=0)
    print("\n49/51 caught by", {2000 * day: f"{caught[day - 1]:.2%}" for day in (25, 50, 100)})
    assert caught[-1] >= 0.99


@pytest.mark.parametrize("lift", [0.03, 0.05, 0.1])
def test_lift_at_the_moment_of_stopping_is_too_large(lift):
    rng = np.random.default_rng(0)
    comparison = Comparison(conversion(rng, 500, 0.1), conversion(rng, 500, 0.1 * (1 + lift)))
    result = METHODS["asympcs"](comparison, DEFAULTS)
    wins = result.effect_bounds.lower > 0
    stopped = np.flatnonzero(wins.any(axis=1))
    stop = stopped, wins[stopped].argmax(axis=1)
    read = estimate(comparison).lift[stop].mean()
    missed = (result.lift_bounds.lower[stop] > lift) | (result.lift_bounds.upper[stop] < lift)
    print(
        f"\ntrue lift {lift:.0%}: {len(stopped) / RUNS:.1%} stop, at a mean lift of {read:.1%};",
        f"the interval then misses in {missed.mean():.1%} of those,",
        f"{missed.sum() / RUNS:.1%} of all runs",
    )
    assert read > 1.1 * lift
    assert missed.sum() / RUNS <= 0.05

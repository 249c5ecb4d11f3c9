"""Planned sizes against simulated experiments, and priors against their definitions."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from seqab_udfs import planning, priors
from seqab_udfs.comparison import Arm, Comparison, Settings
from seqab_udfs.methods import METHODS
from seqab_udfs.planning import Design
from tests.statistics import literal

RUNS = 6000
# Revenue: a tenth of units buy, and spend a gamma amount. Its skewness is about 7.
BUYERS, SHAPE, SCALE = 0.1, 1, 50


def conversions(random, units, rate):
    sums = random.binomial(np.diff(units, prepend=0), rate, (RUNS, len(units))).cumsum(axis=1)
    return Arm(units, sums / units, sums * (1 - sums / units) / (units - 1))


def revenue(random, units, shift):
    """Every look's batch of units is drawn whole from a pool, which keeps the runs cheap."""
    size = (20_000, units[0])
    pool = (random.random(size) < BUYERS) * random.gamma(SHAPE, SCALE, size)
    pool = 5 + shift + (pool - pool.mean())
    drawn = random.integers(len(pool), size=(RUNS, len(units)))
    sums, squares = ((pool**power).sum(axis=1)[drawn].cumsum(axis=1) for power in (1, 2))
    return Arm(units, sums / units, (squares - sums**2 / units) / (units - 1))


def simulated_units(design, method, draw, values):
    """Where the share of runs that have stopped in the right direction passes 80%."""
    looks = np.arange(
        1, 1.3 * planning.sequential_units(design, method) / design.units_per_look + 1
    )
    random = np.random.default_rng(0)
    control, treatment = (
        draw(random, (round(design.units_per_look * share) * looks).astype(int), value)
        for share, value in zip((design.control_share, design.share), values, strict=True)
    )
    settings = Settings(design.alpha, design.rho_squared)
    found = METHODS[method](Comparison(control, treatment), settings)
    is_right = (treatment.mean - control.mean) * design.lift > 0
    is_ready = np.minimum(control.units, treatment.units) >= design.min_units
    stopped = np.logical_or.accumulate(
        (found.p_value <= design.alpha) & is_right & is_ready, axis=1
    )
    return np.interp(0.8, stopped.mean(axis=0), looks * design.units_per_look)


def with_looks(design, method, looks):
    spacing = planning.sequential_units(design, method) / looks
    return replace(design, units_per_look=10 * round(float(spacing) / 10))


@pytest.mark.parametrize("share", [0.5, 0.2])
@pytest.mark.parametrize(
    ("method", "rate", "lift", "looks"),
    [
        ("asympcs", 0.01, 0.2, 30),
        ("asympcs", 0.01, -0.3, 14),
        ("asympcs", 0.1, 0.1, 150),
        ("asympcs", 0.1, 0.1, 7),
        ("asympcs", 0.5, 0.2, 30),
        ("asympcs", 0.9, 0.02, 30),
        ("asympcs_ipw", 0.45, 0.05, 30),
        ("msprt", 0.05, 0.3, 30),
    ],
)
def test_sequential_units_of_rates(method, rate, lift, looks, share):
    design = Design(rate, rate * (1 - rate), lift, True, 1 - share, share)
    design = with_looks(design, method, looks)
    simulated = simulated_units(design, method, conversions, (rate, rate * (1 + lift)))
    assert planning.sequential_units(design, method) == pytest.approx(simulated, rel=0.05)


@pytest.mark.parametrize("share", [0.5, 0.2])
def test_sequential_units_of_a_skewed_sum(share):
    variance = BUYERS * SHAPE * (SHAPE + 1) * SCALE**2 - 25
    design = with_looks(Design(5, variance, 0.2, False, 1 - share, share), "asympcs", 60)
    simulated = simulated_units(design, "asympcs", revenue, (0, 1))
    assert planning.sequential_units(design) == pytest.approx(simulated, rel=0.05)


def test_sequential_units_of_a_sum_that_is_multiplied():
    def multiplied(random, units, factor):
        arm = revenue(random, units, 0)
        return Arm(units, arm.mean * factor, arm.variance * factor**2)

    design = with_looks(Design(5, 475, 0.2, variance_ratio=1.2**2), "asympcs", 60)
    simulated = simulated_units(design, "asympcs", multiplied, (1, 1.2))
    assert planning.sequential_units(design) == pytest.approx(simulated, rel=0.05)


def test_conservative_units_solve_equation_13():
    def gap(n):
        widths = literal.z(n, 0.002, 0.05) + literal.z(n, 0.002, 0.2)
        return widths * np.sqrt(4 * 9 / n) - 0.1

    found = planning.conservative_units(Design(2, 9, 0.05, rho_squared=0.002))
    assert found == pytest.approx(optimize.brentq(gap, 10, 1e9), rel=1e-6)


def test_no_size_is_below_min_units():
    assert planning.sequential_units(Design(2, 1, 5, share=0.2, min_units=500)) == pytest.approx(
        2500, rel=1e-4
    )


@pytest.mark.parametrize("method", planning.PLANNED_METHODS)
def test_detectable_lift_is_the_inverse(method):
    lifts = np.array([0.01, -0.02, 0.08])
    design = Design(0.9, 0.09, lifts, True)
    units = planning.sequential_units(design, method)
    assert planning.detectable_lift(design, units, method) == pytest.approx(lifts, rel=1e-3)


def test_no_lift_is_detectable_with_too_few_units():
    assert np.isnan(planning.detectable_lift(Design(0.99, 0.0099, 1, True), 300))


def test_effect_variance_maximises_the_likelihood():
    random = np.random.default_rng(0)
    variances = random.uniform(0.1, 5, 50)
    effects = random.normal(0, np.sqrt(2 + variances))
    best = optimize.minimize_scalar(
        lambda spread: -stats.norm.logpdf(effects, 0, np.sqrt(spread + variances)).sum(),
        bounds=(0, 20),
    )
    assert priors.effect_variance(effects, variances) == pytest.approx(best.x, rel=1e-4)
    assert priors.effect_variance(effects / 100, variances) == 0


def test_mixing_variance_matches_the_published_table():
    """Johari et al. (2015), Table 1."""
    ratios = priors.mixing_variance(1, np.array([[1e-4], [1e-5]]), np.array([0.001, 0.01, 0.1]))
    assert ratios.round(3).tolist() == [[0.047, 0.039, 0.027], [0.015, 0.012, 0.009]]

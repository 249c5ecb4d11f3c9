from dataclasses import replace
from decimal import Decimal, localcontext

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from seqab_udfs.comparison import Arm, Comparison, Settings
from seqab_udfs.corrections import CORRECTIONS, interval_levels, q_values
from seqab_udfs.effect import estimate
from seqab_udfs.methods import METHODS
from seqab_udfs.sequence import tuned_rho_squared
from tests.statistics import literal

DEFAULTS = Settings(alpha=0.05, rho_squared=10**-2.8)
CONVERSION = Comparison(Arm(10000, 0.1, 0.09), Arm(10000, 0.115, 0.1018))
UNEVEN = Comparison(Arm(18000, 2, 900), Arm(2000, 0.9, 60))
NEGATIVE = Comparison(Arm(5000, -10, 400), Arm(5000, -8, 400))


def numbers(inference):
    return np.ravel([*inference.effect_bounds, inference.p_value, *inference.lift_bounds])


# fmt: off
REFERENCES = [
    ("asympcs", CONVERSION, True,
     [0.00130553453, 0.0286944655, 0.0194007091, 0.0122646702, 0.30815509]),
    ("asympcs_ipw", CONVERSION, True,
     [0.000503522708, 0.0294964773, 0.042555997, -0.0361934841, 0.373852568]),
    ("msprt", CONVERSION, True, [0.00133635167, 0.0286636483, 0.0190285425]),
    ("asympcs", UNEVEN, True, [-3.20541907, 1.00541907, 1, -1.56632693, 0.578495142]),
    ("asympcs", UNEVEN, False,
     [-1.98443471, -0.215565292, 0.00374414908, -0.827440057, -0.147243025]),
    ("asympcs", NEGATIVE, True,
     [0.775451878, 3.22454812, 3.21219944e-05, 0.0824870779, 0.305426156]),
]
# fmt: on


@pytest.mark.parametrize(("method", "comparison", "guard", "expected"), REFERENCES)
def test_reference_values(method, comparison, guard, expected):
    found = numbers(METHODS[method](comparison, replace(DEFAULTS, variance_guard=guard)))
    assert_allclose(found[: len(expected)], expected, rtol=5e-9)  # given to nine digits


def test_agrees_with_gbstats():
    """GrowthBook's gbstats 0.8.0: absolute effect, tuning parameter 5000."""
    arms = (Arm(n, x / n, x * (n - x) / n / (n - 1)) for x, n in [(1396, 3000), (1760, 3461)])
    settings = Settings(0.05, tuned_rho_squared(5000, 0.05), variance_guard=False)
    found = numbers(METHODS["asympcs"](Comparison(*arms), settings))
    assert_allclose(found[:3], [0.005337343347, 0.081043086201, 0.014044711839], rtol=1e-9)


def test_guard_changes_nothing_on_equal_arms():
    v0, v1 = np.random.default_rng(0).uniform(0.1, 9, (2, 1000))
    comparison = Comparison(Arm(777, 5, v0), Arm(777, 6, v1))
    guarded, plain = (estimate(comparison, guard).lift_bounds(3) for guard in (True, False))
    assert_array_equal(guarded, plain)


def test_lift_keeps_its_digits_around_a_billion():
    comparison = Comparison(Arm(1000, 1e9, 1), Arm(1000, 1e9 + 0.25, 2))
    with localcontext(prec=80):
        m0, m1, a, b = (Decimal(x) for x in ("1e9", "1000000000.25", "0.001", "0.002"))
        root = ((m0 * m1) ** 2 - (m0**2 - 9 * a) * (m1**2 - 9 * b)).sqrt()
        expected = [float((m0 * m1 + side * root) / (m0**2 - 9 * a) - 1) for side in (-1, 1)]
    assert_allclose(estimate(comparison).lift_bounds(3), expected, rtol=1e-12)


@pytest.mark.parametrize("method", ["asympcs", "asympcs_ipw", "msprt"])
@pytest.mark.parametrize(
    "covariate",
    [
        pytest.param(lambda arm: (0, 0, 0), id="all zero"),
        pytest.param(lambda arm: (0.3, 1e-33, 1e-17), id="constant but for rounding"),
        pytest.param(lambda arm: (3 * arm.mean, 9 * arm.variance, 3 * arm.variance), id="perfect"),
        pytest.param(lambda arm: (np.nan, 1, 0.5), id="no mean"),
    ],
)
def test_useless_covariate_gives_the_plain_result(method, covariate):
    arms = (Arm(a.units, a.mean, a.variance, *covariate(a)) for a in vars(UNEVEN).values())
    adjusted, plain = (METHODS[method](c, DEFAULTS) for c in (Comparison(*arms), UNEVEN))
    assert_array_equal(numbers(adjusted), numbers(plain))


def test_cuped_effect_is_the_regression_coefficient():
    rng = np.random.default_rng(0)
    treated, x = rng.random(500) < 0.3, rng.normal(4, 2, 500)
    y = 0.7 * x + 0.2 * treated + rng.normal(size=500)

    def arm(rows):
        (vy, covariance), (_, vx) = np.cov(y[rows], x[rows])
        return Arm(rows.sum(), y[rows].mean(), vy, x[rows].mean(), vx, covariance)

    coefficients = np.linalg.lstsq(np.c_[treated, x, np.ones(500)], y, rcond=None)[0]
    found = estimate(Comparison(arm(~treated), arm(treated)))
    assert found.effect == pytest.approx(coefficients[0], rel=1e-10)


def test_msprt_mixes_over_the_pooled_variance_where_the_control_has_none():
    comparison = Comparison(Arm(301, 0, 0), Arm(101, 0.1, 0.08))
    given = replace(DEFAULTS, tau_squared=4 * 10**-2.8 * 0.02)
    assert_allclose(*(numbers(METHODS["msprt"](comparison, s)) for s in (DEFAULTS, given)))


def test_msprt_carries_its_state_over_an_undefined_look():
    treatment = Arm(10000, np.array([0.12, 0.5, 0.115]), np.array([0.1, np.nan, 0.1]))
    p = METHODS["msprt"](Comparison(CONVERSION.control, treatment), DEFAULTS).p_value
    assert_array_equal(p, [p[0], np.nan, p[0]])


@pytest.mark.parametrize("correction", CORRECTIONS)
def test_corrections_with_ties_and_gaps(correction):
    rng = np.random.default_rng(0)
    p = (rng.random((60, 9)) ** 4).round(3) * 0.99
    p[:, 1:][rng.random((60, 8)) < 0.4] = np.nan
    q = q_values(p, correction)
    assert_array_equal(np.isnan(q), np.isnan(p))
    for family, found, levels in zip(p, q, interval_levels(q, 0.05, correction), strict=True):
        members = ~np.isnan(family)
        expected = literal.q_values(list(family[members]), correction)
        assert_allclose(found[members], expected, rtol=1e-12)
        assert_allclose(levels[members], literal.levels(expected, 0.05, correction), rtol=1e-12)

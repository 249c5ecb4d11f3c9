"""Arms with next to no successes or failures, and a family that grows."""

from math import sqrt

import duckdb
import numpy as np
import pytest
from scipy.stats import multivariate_normal

import seqab_udfs
from seqab_udfs.binary import looks_binary
from seqab_udfs.comparison import Arm, Comparison, Settings
from seqab_udfs.methods import METHODS
from tests.statistics import literal
from tests.support.compare import is_close

RHO_SQUARED = 10**-2.8


def rate(successes, units):
    mean = successes / units
    return units, mean, mean * (1 - mean) * units / (units - 1)


@pytest.fixture(scope="module")
def asympcs():
    with duckdb.connect() as connection:
        seqab_udfs.register(connection)
        query = f"select seqab_asympcs(?, ?, ?, ?, ?, ?, 0.05, {RHO_SQUARED}, true)"
        yield lambda control, arm: connection.execute(query, [*control, *arm]).fetchone()[0]


@pytest.mark.parametrize(
    ("control", "arm"),
    [
        ((100, 1000), (0, 1000)),
        ((100, 1000), (0, 3000)),
        ((0, 1000), (1000, 1000)),
        ((40, 9000), (1, 1000)),
        ((995, 1000), (1000, 1000)),
        ((2505, 5010), (4740, 4990)),
    ],
)
def test_the_udf_equals_the_formulas(asympcs, control, arm):
    names = ("control_units", "control_mean", "control_variance", "units", "mean", "variance")
    row = dict(zip(names, rate(*control) + rate(*arm), strict=True))
    expected = literal.asympcs(row | {"rho_squared": RHO_SQUARED, "variance_guard": True}, 0.05)
    found = asympcs(rate(*control), rate(*arm))
    assert [name for name in expected if not is_close(found[name], expected[name])] == []


def test_none_against_all_is_significant(asympcs):
    found = asympcs(rate(0, 1000), rate(1000, 1000))
    half_width = literal.z(2000, RHO_SQUARED, 0.05) * sqrt(2 * (2 / 1000) / 1000)
    assert found["effect_lower"] == pytest.approx(1 - half_width)
    assert found["p_value"] < 1e-10


@pytest.mark.parametrize("successes", [0, 1000])
def test_two_arms_with_one_outcome_have_no_test(asympcs, successes):
    assert asympcs(rate(successes, 1000), rate(successes, 1000))["p_value"] is None


def test_no_conversions_leave_a_range_of_lifts(asympcs):
    found = asympcs(rate(100, 1000), rate(0, 1000))
    assert -1 == found["lift_lower"] < found["lift_upper"] < -0.9


def test_a_sum_of_zeros_has_no_lift_bounds(asympcs):
    found = asympcs((1000, 3.0, 50.0), (1000, 0.0, 0.0))
    assert (found["lift"], found["lift_lower"], found["lift_upper"]) == (-1, None, None)
    assert found["effect_upper"] < 0


def test_thirty_of_each_outcome_need_no_padding(asympcs):
    control, arm = rate(30, 1000), rate(970, 1000)
    half_width = literal.z(2000, RHO_SQUARED, 0.05) * sqrt((control[2] + arm[2]) / 1000)
    assert asympcs(control, arm)["effect_upper"] == pytest.approx(0.94 + half_width, rel=1e-12)


@pytest.mark.parametrize("method", ["asympcs", "msprt", "fixed_horizon", "group_sequential"])
def test_no_method_bounds_a_rate_under_minus_100_percent(method):
    control, arm = (Arm(*np.array([rate(*x)]).T) for x in [(40, 9000), (1, 1000)])
    found = METHODS[method](
        Comparison(control, arm), Settings(0.05, RHO_SQUARED, planned_pair_units=10_000.0)
    )
    assert found.effect_bounds.lower < -control.mean
    assert found.lift_bounds.lower == -1


@pytest.mark.parametrize(
    ("moments", "is_binary"),
    [
        (rate(3, 1000), True),
        ((1000, 0.1234, 0.1082), True),
        ((1000, 0.1234, 0.12), False),
        ((1000, 2e-5, 1e-9), False),
        ((1000, 1.5, 0.0), False),
    ],
)
def test_a_binary_metric_is_told_by_its_moments(moments, is_binary):
    assert looks_binary(Comparison(Arm(*moments), Arm(*rate(5, 100)))) == is_binary


UNITS = np.array([250, 500, 750, 950, 1000, 1100, 2000.0])


def grown_family(last_z):
    mean = np.where(UNITS >= 1000, last_z * np.sqrt(2 / UNITS), 0)
    settings = Settings(
        0.05, RHO_SQUARED, planned_pair_units=2000.0, family_size=np.where(UNITS >= 1000, 2.0, 1)
    )
    comparison = Comparison(Arm(UNITS, 10.0, 1.0), Arm(UNITS, 10 + mean, 1.0))
    return METHODS["group_sequential"](comparison, settings)


def test_group_sequential_decides_after_its_family_has_grown():
    assert list(grown_family(11.2).direction) == [0, 0, 0, 0, 1, 1, 1]


def test_a_grown_family_spends_no_more_than_alpha():
    units = UNITS[:5]
    limits = grown_family(0).effect_bounds.upper[:5] / np.sqrt(2 / units)
    correlation = np.sqrt(np.minimum.outer(units, units) / np.maximum.outer(units, units))
    stays = multivariate_normal(cov=correlation, seed=0).cdf(limits, lower_limit=-limits)
    assert 0.04 < 1 - stays <= 0.05

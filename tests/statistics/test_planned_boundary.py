"""The boundary for a plan: its reference values, and the inequality that makes it valid."""

import duckdb
import numpy as np
import pytest
from scipy.integrate import trapezoid
from scipy.special import erfcx, log_ndtr

import seqab_udfs
from seqab_udfs import planned_boundary, sequence
from tests.statistics import literal

ARMS = "10000, 0.1, 0.09, 10000, 0.115, 0.1018, 0.05, 10 ^ -2.8, true"
# The plan's share: the boundary, the effect's bounds, the lift's bounds, and p.
REFERENCE = {
    0.5: (3.28901078, 0.000595784875, 0.0294042151, 0.0055801298, 0.317032438, 0.0385578),
    1: (2.32568183, 0.00481468181, 0.0251853182, 0.0459256865, 0.26532529, 0.00159664582),
    1.5: (3.32309471, 0.00044651441, 0.0295534856, 0.00417941351, 0.318908978, 0.041265455),
    3: (3.86062297, -0.00190758937, 0.0319075894, -0.0176798631, 0.348951468, 0.23280851),
}


@pytest.fixture(scope="module")
def value():
    connection = duckdb.connect()
    seqab_udfs.register(connection)
    return lambda expression: connection.sql(f"select {expression}").fetchall()[0][0]


@pytest.mark.parametrize("share", REFERENCE)
def test_reference_values(value, share):
    found = value(f"seqab_asympcs_planned({ARMS}, {share})")
    names = ("effect_lower", "effect_upper", "lift_lower", "lift_upper", "p_value")
    boundary = planned_boundary.boundary(20000 * 10**-2.8, 0.05, share)
    assert [boundary, *map(found.get, names)] == pytest.approx(REFERENCE[share], rel=1e-8)
    assert found["statistic"] == value(f"seqab_asympcs({ARMS})")["statistic"]


def test_before_a_plan_begins_only_the_mixture_applies(value):
    found = value(f"seqab_asympcs_planned({ARMS}, 0)")
    half_width = literal.z(20000, 10**-2.8, 0.05 / 12) * np.sqrt(0.1918 / 10000)
    assert found["effect_upper"] == pytest.approx(0.015 + half_width, rel=1e-12)
    assert found["p_value"] == pytest.approx(12 * value(f"seqab_asympcs({ARMS})")["p_value"])


def log_crossing_bound(c):
    """By reflection, for either side: level at c up to time 1, and then rising by 1.5c."""

    def mills(x):
        return np.sqrt(np.pi / 2) * erfcx(x / np.sqrt(2))

    return np.log(2) + log_ndtr(-c) + np.log(2 + (mills(2 * c) - mills(4 * c)) / mills(c))


def test_the_line_spends_under_eleven_twelfths_of_its_p_value():
    c = np.linspace(0.8, 37, 100_000)
    # With no evidence for the mixture, the p-value at the plan is the line's.
    p_values = np.exp(0.865 - 0.66 * c - 0.43 * c**2)
    assert np.all(log_crossing_bound(c) < np.log(11 / 12 * p_values))
    assert planned_boundary.p_value(c, np.zeros(1), 1) == pytest.approx(
        np.minimum(p_values, 1), rel=1e-12, abs=0
    )


@pytest.mark.parametrize("c", [1.5, 2.3257, 5])
def test_that_bound_is_twice_the_chance_of_crossing_one_side(c):
    """Integrates over where the paths that have not crossed are at time 1."""
    w = np.linspace(c - 15, c, 400_001)
    density = (np.exp(-(w**2) / 2) - np.exp(-((2 * c - w) ** 2) / 2)) / np.sqrt(2 * np.pi)
    later = trapezoid(density * np.exp(-2 * 1.5 * c * (c - w)), w)
    chance = 2 * np.exp(log_ndtr(-c)) + later
    assert np.exp(log_crossing_bound(c)) == pytest.approx(2 * chance, rel=1e-6)


def test_p_is_alpha_exactly_on_the_boundary():
    rng = np.random.default_rng(0)
    information, alpha = 10 ** rng.uniform(-3, 7, 5000), 10 ** rng.uniform(-12, -0.01, 5000)
    share = rng.choice([0, 1, np.nan, *10 ** rng.uniform(-3, 2, 20)], 5000)
    z_score = -planned_boundary.boundary(information, alpha, share)
    evidence = sequence.log_evidence(z_score, information)
    assert planned_boundary.p_value(z_score, evidence, share) == pytest.approx(alpha, rel=1e-9)


def test_with_no_plan_it_is_the_mixture_to_the_last_digit():
    information, z_score = np.geomspace(1e-3, 1e7, 50), np.linspace(-9, 9, 50)
    evidence = sequence.log_evidence(z_score, information)
    found = planned_boundary.boundary(information, 0.05, np.nan)
    assert found.tolist() == sequence.boundary(information, 0.05).tolist()
    found = planned_boundary.p_value(z_score, evidence, np.nan)
    assert found.tolist() == sequence.p_value_from(evidence).tolist()

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.integrate import trapezoid

from seqab_udfs.comparison import Arm, Comparison, Settings
from seqab_udfs.methods import METHODS, bayes_factor, bayes_loss
from seqab_udfs.spending import alpha_spent, boundaries


def binary(units, successes):
    units = np.asarray(units, dtype=float)
    rate = np.asarray(successes) / units
    return Arm(units, rate, rate * (1 - rate) * units / (units - 1))


@pytest.mark.parametrize(
    ("spending", "published"),
    [
        ("obrien_fleming", [4.877, 3.357, 2.680, 2.290, 2.031]),
        ("pocock", [2.438, 2.427, 2.410, 2.397, 2.386]),
    ],
)
def test_boundaries_of_five_even_looks(spending, published):
    fraction = np.arange(1, 6) / 5
    found = boundaries(fraction, alpha_spent(fraction, 0.05, spending))
    assert found == pytest.approx(published, abs=5e-4)


@pytest.mark.parametrize("spending", ["obrien_fleming", "pocock"])
def test_500_uneven_looks_spend_alpha_as_planned(spending):
    rng, runs = np.random.default_rng(0), 40_000
    steps = rng.exponential(size=500)
    fraction = np.cumsum(steps) / steps.sum()
    spent = alpha_spent(fraction, 0.05, spending)
    walks = np.cumsum(rng.standard_normal((runs, 500), np.float32) * np.sqrt(steps), axis=1)
    crosses = np.abs(walks) >= boundaries(fraction, spent) * np.sqrt(np.cumsum(steps))
    for look in (249, 499):
        error = np.sqrt(spent[look] * (1 - spent[look]) / runs)
        assert abs(crosses[:, : look + 1].any(axis=1).mean() - spent[look]) < 3 * error


def test_boundaries_against_the_joint_normal_distribution():
    """With a look that adds nothing, an overshoot of the plan, and a look beyond it."""
    fraction = np.array([0.1, 0.1, 0.11, 1.3, 2.0])
    found = boundaries(fraction, alpha_spent(fraction, 0.05, "pocock"))
    is_tested = ~np.isnan(found)
    assert is_tested.tolist() == [True, False, True, True, False]
    t, z = fraction[is_tested], found[is_tested]
    correlation = np.sqrt(np.minimum.outer(t, t) / np.maximum.outer(t, t))
    inside = stats.multivariate_normal.cdf(z, cov=correlation, lower_limit=-z, abseps=1e-7)
    assert 1 - inside == pytest.approx(0.05, abs=2e-5)


@pytest.mark.parametrize(
    "counts",
    [(1000, 100, 1000, 115), (100, 0, 100, 3), (50_000, 900, 120, 1), (200, 200, 300, 297)],
)
def test_expected_loss_against_adaptive_quadrature(counts):
    n0, s0, n1, s1 = counts
    arms = stats.beta(1 + s0, 1 + n0 - s0), stats.beta(1 + s1, 1 + n1 - s1)
    low, high = sorted(arms, key=lambda arm: arm.mean())
    # E[max(low - high, 0)] is the integral of P(high < x < low).
    points = [arm.ppf(p) for arm in arms for p in (1e-9, 0.01, 0.5, 0.99, 1 - 1e-9)]
    expected, _ = integrate.quad(lambda x: high.cdf(x) * low.sf(x), 0, 1, points=points)
    found = bayes_loss.expected_loss(Comparison(binary(n0, s0), binary(n1, s1)))
    assert found == pytest.approx(expected, rel=1e-4)


def test_bayes_factor_against_integrated_likelihoods():
    def likelihood(*arms):
        rates = np.linspace(0, 1, 20_001)
        return trapezoid(np.prod([stats.binom.pmf(s, n, rates) for n, s in arms], axis=0), rates)

    arms = (400, 40), (500, 85)
    expected = np.log(likelihood(arms[0]) * likelihood(arms[1]) / likelihood(*arms))
    found = bayes_factor.log_bayes_factor(Comparison(binary(*arms[0]), binary(*arms[1])))
    assert found == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("method", ["girshick", "group_sequential", "bayes_loss"])
def test_a_partial_look_never_decides(method):
    comparison = Comparison(binary([500, 5000], [50, 500]), binary([500, 5000], [50, 900]))
    settings = {"girshick_delta": 0.1, "loss_threshold": 1e-4, "planned_pair_units": 10_000}
    for is_partial, expected in [(False, [0, 1]), (True, [0, 0])]:
        looks = np.array([False, is_partial])
        found = METHODS[method](comparison, Settings(0.05, is_partial=looks, **settings))
        assert found.direction.tolist() == expected

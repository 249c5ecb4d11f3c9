"""What must hold for any moments."""

from dataclasses import replace
from math import isfinite, sqrt

import numpy as np
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from seqab_udfs.comparison import Arm, Comparison, Settings
from seqab_udfs.corrections import CORRECTIONS
from seqab_udfs.history import STATISTICS
from seqab_udfs.methods import METHODS
from tests.statistics.test_history import BUILT, COVARIATE, row, run

seeded = settings(
    max_examples=100, derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
SETTINGS = st.builds(
    Settings,
    alpha=st.floats(0.001, 0.5),
    rho_squared=st.floats(1e-5, 1),
    variance_guard=st.booleans(),
)


@st.composite
def comparisons(draw):
    """Two arms a few standard errors apart, so that p is seldom just 0 or 1."""
    centre, has_covariate = draw(st.integers(-100, 100)), draw(st.booleans())

    def arm():
        units, variance = draw(st.integers(2, 10**6)), draw(st.floats(0.01, 100))
        noise = st.integers(-600, 600).map(lambda z: z / 100 / sqrt(units))
        moments = [units, centre + draw(noise) * sqrt(variance), variance]
        if has_covariate:
            moments += [draw(noise), 1, draw(st.integers(-9, 9)) / 10 * sqrt(variance)]
        return Arm(*(np.array([moment], dtype=float) for moment in moments))

    return Comparison(arm(), arm())


def transformed(comparison, scale=1, shift=0):
    def arm(old):
        spread = {"variance": old.variance * scale**2, "covariance": old.covariance * scale}
        return replace(old, mean=old.mean * scale + shift, **spread)

    return Comparison(arm(comparison.control), arm(comparison.treatment))


def assert_same_evidence(actual, expected, effect_bounds):
    """To a millionth of the interval's width: moving a mean rounds away some of its digits."""
    width = (expected.effect_bounds.upper - expected.effect_bounds.lower).item()
    assert width > 0
    np.testing.assert_allclose(effect_bounds, expected.effect_bounds, rtol=0, atol=1e-6 * width)
    np.testing.assert_allclose(actual.p_value, expected.p_value, rtol=1e-6, atol=1e-300)


@seeded
@given(comparisons(), SETTINGS, st.sampled_from(BUILT), st.floats(1e-9, 1e9))
def test_scaling_scales_the_effect_and_leaves_p(comparison, tuning, method, scale):
    before, after = (METHODS[method](transformed(comparison, by), tuning) for by in (1, scale))
    assert_same_evidence(after, before, np.divide(after.effect_bounds, scale))


@seeded
@given(comparisons(), SETTINGS, st.floats(-1000, 1000))
def test_adding_a_constant_leaves_the_default_effect_interval(comparison, tuning, shift):
    before, after = (METHODS["asympcs"](transformed(comparison, 1, x), tuning) for x in (0, shift))
    assert_same_evidence(after, before, after.effect_bounds)


@seeded
@given(comparisons(), SETTINGS, st.sampled_from(BUILT))
def test_swapping_arms_mirrors_the_result(comparison, tuning, method):
    # Left to itself, the mSPRT takes its mixing variance from whichever arm is the control.
    tuning = replace(tuning, tau_squared=0.01)
    before = METHODS[method](comparison, tuning)
    after = METHODS[method](Comparison(comparison.treatment, comparison.control), tuning)
    assert_same_evidence(after, before, np.negative(after.effect_bounds[::-1]))


@seeded
@given(comparisons(), SETTINGS)
def test_default_is_significant_exactly_when_its_intervals_leave_out_0(comparison, tuning):
    result = METHODS["asympcs"](comparison, tuning)
    assume(abs(result.p_value / tuning.alpha - 1) > 1e-9)
    is_significant = result.p_value <= tuning.alpha
    assert is_significant == (result.effect_bounds.lower > 0 or result.effect_bounds.upper < 0)
    if np.isfinite(result.lift_bounds).all():
        assert is_significant == (result.lift_bounds.lower > 0 or result.lift_bounds.upper < 0)


ANY_NUMBER = st.floats() | st.sampled_from([None, 0.0, 1.0, 5e-324, 1e-160, 1e160, -1.7e308])
ANY_SIZE = st.floats(min_value=0) | st.sampled_from([None, 0.0, 1.0, 5e-324, 1.7e308])
ANY_ARM = {"units": st.integers(0, 2**62), "mean": ANY_NUMBER, "variance": ANY_SIZE}
ANY_ARM |= dict(zip(COVARIATE, (ANY_NUMBER, ANY_SIZE, ANY_NUMBER), strict=True))
ANY_LOOK = st.fixed_dictionaries(
    {prefix + name: values for prefix in ("", "control_") for name, values in ANY_ARM.items()}
)


@seeded
@given(
    st.lists(ANY_LOOK, min_size=1, max_size=3),
    st.sampled_from(CORRECTIONS),
    st.floats(1e-300, 0.999),
    st.floats(1e-300, 1e300),
)
def test_extreme_moments_give_numbers_or_null(looks, correction, alpha, rho_squared):
    tuning = {"correction": correction, "alpha": alpha, "rho_squared": rho_squared}
    rows = [
        row(day, metric_id=method, method=method, **tuning, **look)
        for method in BUILT
        for day, look in enumerate(looks)
    ]
    for result in run(*rows):
        assert all(result[name] is None or isfinite(result[name]) for name in STATISTICS)
        assert all(0 <= (result[name] or 0) <= 1 for name in ("p_value", "p_value_min", "q_value"))
        assert result["direction"] in (-1, 0, 1)
        if result["direction"]:
            assert result["direction"] * result["effect"] > 0


def test_an_effect_that_overflows_is_not_significant():
    (result,) = run(row(control_mean=-1.7e308, mean=1.7e308))
    assert (result["effect"], result["p_value"], result["direction"]) == (None, None, 0)

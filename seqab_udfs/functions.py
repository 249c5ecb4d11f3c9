"""The SQL functions, as functions of numpy columns. Their argument names decide their checks."""

from collections.abc import Callable
from typing import TypeAlias

from seqab_udfs import one_variation, priors
from seqab_udfs.arrays import Floats, Interval
from seqab_udfs.comparison import Arm, Comparison, Inference, Settings
from seqab_udfs.effect import estimate
from seqab_udfs.methods import asympcs, asympcs_ipw, msprt
from seqab_udfs.sequence import boundary, mean_sequence, p_value_from, tuned_rho_squared

Result: TypeAlias = Floats | tuple[Floats, ...]

TEST_FIELDS = (
    "effect",
    "effect_lower",
    "effect_upper",
    "lift",
    "lift_lower",
    "lift_upper",
    "statistic",
    "p_value",
)


def seqab_mean_sequence(
    units: Floats, mean: Floats, variance: Floats, alpha: Floats, rho_squared: Floats
) -> Result:
    return mean_sequence(Arm(units, mean, variance), alpha, rho_squared)


def seqab_asympcs(
    control_units: Floats,
    control_mean: Floats,
    control_variance: Floats,
    units: Floats,
    mean: Floats,
    variance: Floats,
    alpha: Floats,
    rho_squared: Floats,
    variance_guard: Floats,
) -> Result:
    control = Arm(control_units, control_mean, control_variance)
    comparison = Comparison(control, Arm(units, mean, variance))
    settings = Settings(alpha, rho_squared, variance_guard=variance_guard == 1)
    return _test_fields(comparison, asympcs.analyse(comparison, settings))


def seqab_asympcs_planned(
    control_units: Floats,
    control_mean: Floats,
    control_variance: Floats,
    units: Floats,
    mean: Floats,
    variance: Floats,
    alpha: Floats,
    rho_squared: Floats,
    variance_guard: Floats,
    plan_share: Floats,
) -> Result:
    control = Arm(control_units, control_mean, control_variance)
    comparison = Comparison(control, Arm(units, mean, variance))
    settings = Settings(alpha, rho_squared, variance_guard == 1, plan_share=plan_share)
    return _test_fields(comparison, asympcs.analyse(comparison, settings))


def seqab_asympcs_ipw(
    control_units: Floats,
    control_mean: Floats,
    control_variance: Floats,
    units: Floats,
    mean: Floats,
    variance: Floats,
    alpha: Floats,
    rho_squared: Floats,
) -> Result:
    control = Arm(control_units, control_mean, control_variance)
    comparison = Comparison(control, Arm(units, mean, variance))
    return _test_fields(comparison, asympcs_ipw.analyse(comparison, Settings(alpha, rho_squared)))


def seqab_msprt(
    control_units: Floats,
    control_mean: Floats,
    control_variance: Floats,
    units: Floats,
    mean: Floats,
    variance: Floats,
    alpha: Floats,
    tau_squared: Floats,
) -> Result:
    """One look by itself: the rows that a SQL function is given are not a series."""
    control = Arm(control_units, control_mean, control_variance)
    comparison = Comparison(control, Arm(units, mean, variance))
    looks = msprt.Looks.of(comparison, Settings(alpha, tau_squared=tau_squared))
    statistic, bounds = looks.log_likelihood_ratio(), looks.bounds(alpha)
    lift_bounds = estimate(comparison).lift_bounds(boundary(looks.information, alpha))
    inference = Inference(statistic, p_value_from(statistic), bounds, lift_bounds)
    return _test_fields(comparison, inference)


def seqab_rho_squared(planned_units: Floats, alpha: Floats) -> Result:
    return tuned_rho_squared(planned_units, alpha)


def seqab_msprt_normal(
    units: Floats, mean: Floats, variance: Floats, null_mean: Floats, tau_squared: Floats
) -> Result:
    statistic = one_variation.normal_log_likelihood_ratio(
        units, mean, variance, null_mean, tau_squared
    )
    return statistic, p_value_from(statistic)


def seqab_msprt_bernoulli(
    successes: Floats,
    failures: Floats,
    null_rate: Floats,
    prior_successes: Floats,
    prior_failures: Floats,
) -> Result:
    statistic = one_variation.bernoulli_log_likelihood_ratio(
        successes, failures, null_rate, prior_successes, prior_failures
    )
    return statistic, p_value_from(statistic)


def seqab_tau_squared(effect_variance: Floats, estimate_variance: Floats, alpha: Floats) -> Result:
    return priors.mixing_variance(effect_variance, estimate_variance, alpha)


def _test_fields(comparison: Comparison, inference: Inference) -> Result:
    found = estimate(comparison)
    effect, lift = (found.effect, *inference.effect_bounds), (found.lift, *inference.lift_bounds)
    return (*effect, *lift, inference.statistic, inference.p_value)


# Each function, with the fields of the struct that it returns: none for a plain DOUBLE.
FUNCTIONS: dict[Callable[..., Result], tuple[str, ...]] = {
    seqab_mean_sequence: Interval._fields,
    seqab_asympcs: TEST_FIELDS,
    seqab_asympcs_planned: TEST_FIELDS,
    seqab_asympcs_ipw: TEST_FIELDS,
    seqab_msprt: TEST_FIELDS,
    seqab_rho_squared: (),
    seqab_msprt_normal: ("statistic", "p_value"),
    seqab_msprt_bernoulli: ("statistic", "p_value"),
    seqab_tau_squared: (),
}

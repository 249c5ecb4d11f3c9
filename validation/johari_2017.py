"""Johari et al. (2017), Figures 2 and 5."""

from dataclasses import replace

import numpy as np

from seqab_udfs.arrays import Floats
from seqab_udfs.methods import fixed_horizon
from validation import simulation as sim
from validation.study import Budget, Curves, Finding, Measured, Report


def peeking(budget: Budget) -> Report:
    """Figure 2: A/A tests on standard normal data, stopped at the first small p-value."""
    arm_units = np.arange(10.0, 5001, 10)
    test = sim.normal_test(budget.rng, 0, 1, arm_units, budget.runs(4000))
    p_value = fixed_horizon.peek(test, sim.DEFAULT).p_value
    stops = {
        f"peeking z-test, α = {alpha}": sim.first(p_value <= alpha, test.units)
        for alpha in (0.1, 0.05, 0.01)
    }
    findings = [
        Finding(
            f"False positives over α, {name}",
            "5 to 10 at α = 0.05 (text)" if alpha == sim.ALPHA else "far above 1 (text)",
            Measured.mean(np.isfinite(units)).over(alpha),
            ".2f",
        )
        for alpha, (name, units) in zip((0.1, 0.05, 0.01), stops.items(), strict=True)
    ]
    stops["msprt, α = 0.05"] = safe = sim.stopping_units("msprt", test, sim.DEFAULT)
    inflation = Measured.mean(np.isfinite(safe)).over(sim.ALPHA)
    findings.append(Finding("False positives over α, msprt", "at most 1", inflation, ".2f"))
    lines = {name: (test.units, sim.share_by(units, test.units)) for name, units in stops.items()}
    return Report(findings, [Curves("Figure 2", "Units", "False positives", lines)])


def truncation(budget: Budget) -> Report:
    """Figure 5: the truncated mSPRT against the fixed test of the same average power."""
    variance, runs = 100, budget.runs(10_000)
    arm_units = sim.geometric_looks(2, 1e7, 600)
    settings = replace(sim.DEFAULT, tau_squared=1)

    def stops(size: int) -> Floats:
        effects = budget.rng.normal(size=(size, 1))
        test = sim.normal_test(budget.rng, effects, variance, arm_units, size)
        return sim.stopping_units("msprt", test, settings)

    units = np.concatenate([stops(size) for size in sim.batches(runs)])
    findings, lines = [], {}
    ratios = np.geomspace(0.003, 10, 200)
    for power, claim in {0.2: "over 1 (text)", 0.5: "", 0.8: "under 1 (text)", 0.9: ""}.items():
        fixed = 2 * sim.average_power_arm_units(1, variance, power)
        resamples = budget.rng.choice(units, (100, runs))
        error = np.std([_truncated(sample, power).mean() for sample in resamples], ddof=1)
        mean = Measured(_truncated(units, power).mean(), float(error)).over(fixed)
        findings.append(
            Finding(f"Mean size over fixed size, {power:.0%} power", claim, mean, ".2f")
        )
        lines[f"{power:.0%} power"] = ratios, sim.share_by(_truncated(units, power) / fixed, ratios)
    return Report(findings, [Curves("Figure 5", "Size over fixed size", "Share ended", lines, "x")])


def _truncated(units: Floats, power: float) -> Floats:
    return np.minimum(units, Measured.quantile(units, power).value)

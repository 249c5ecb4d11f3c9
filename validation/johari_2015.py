"""Johari et al. (2015): Table 1, and the multiple testing of §6 under stopping."""

from dataclasses import replace

import numpy as np

from seqab_udfs import priors
from seqab_udfs.arrays import Flags, Floats, Integers, floats
from seqab_udfs.corrections import interval_levels, q_values
from seqab_udfs.methods import METHODS
from seqab_udfs.one_variation import normal_log_likelihood_ratio
from validation import simulation as sim
from validation.study import Budget, Curves, Finding, Measured, Report

RATIOS = floats(np.logspace(-4, 1, 6))
# (α, truncation): predicted ratio, each ratio's percentage of wins, the runner-up's excess.
TABLE_1 = {
    (0.001, 10_000): ("0.047", (0, 0, 36, 64, 0, 0), "2.2%"),
    (0.01, 10_000): ("0.039", (0, 0, 40, 56, 4, 0), "2.5%"),
    (0.1, 10_000): ("0.027", (0, 0, 52, 40, 8, 0), "4.6%"),
    (0.001, 100_000): ("0.015", (0, 24, 76, 0, 0, 0), "4.3%"),
    (0.01, 100_000): ("0.012", (0, 48, 56, 0, 0, 0), "4.6%"),
    (0.1, 100_000): ("0.009", (0, 48, 48, 4, 0, 0), "7.4%"),
}
PATHS = 200
FAMILY, NULLS = 20, 15


def mixing_variance(budget: Budget) -> Report:
    """Table 1: which τ² stops soonest on 200 experiments with standard normal effects."""
    replications = [_mean_sizes(budget.rng) for _ in range(budget.runs(400))]
    findings, lines = [], {}
    for row, ((alpha, limit), (predicted, wins, excess)) in enumerate(TABLE_1.items()):
        case = f"α = {alpha}, n = {limit:,}"
        sizes = np.array(replications)[:, :, row]
        ranked, winners = np.sort(sizes, axis=-1), RATIOS[sizes.argmin(axis=-1)]
        recommended = Measured(float(priors.mixing_variance(1, 1 / limit, alpha)))
        findings += [
            Finding(f"Predicted τ², {case}", predicted, recommended, ".3f"),
            Finding(
                f"Mean log₁₀ of the winning τ², {case}",
                f"{np.average(np.log10(RATIOS), weights=wins):.2f}",
                Measured.mean(np.log10(winners)),
                ".2f",
            ),
            Finding(
                f"Runner-up's extra size, {case}",
                excess,
                Measured.mean(ranked[:, 1] / ranked[:, 0] - 1),
            ),
        ]
        lines[case] = RATIOS, sizes.mean(axis=0) / sizes.mean(axis=0).min()
    return Report(findings, [Curves("Table 1", "τ²", "Mean size over the best", lines, "x")])


def _mean_sizes(rng: np.random.Generator) -> Floats:
    """One replication's mean stopping size, by τ² and row of the table."""
    units = sim.geometric_looks(1, 100_000, 501)
    arm = sim.normal_arm(rng, rng.normal(size=(PATHS, 1)), 1, units, PATHS)
    evidence = normal_log_likelihood_ratio(units, arm.mean, 1, 0, RATIOS[:, None, None])
    sizes = [np.minimum(sim.first(evidence >= -np.log(a), units), limit) for a, limit in TABLE_1]
    return floats(np.stack(sizes, axis=-1).mean(axis=1))


def false_discoveries(budget: Budget) -> Report:
    """Families of 20 independent tests, 15 of them A/A, each family stopped by three rules."""
    runs, arm_units = budget.runs(1000), sim.even_looks(20_000, 100)
    effects = np.where(np.arange(FAMILY) < NULLS, 0, 0.04)
    test = sim.normal_test(budget.rng, np.tile(effects, runs)[:, None], 1, arm_units, runs * FAMILY)

    def by_family(values: Floats) -> Floats:
        return values.reshape(runs, FAMILY, -1).swapaxes(1, 2)

    findings = []
    for method, correction in (("msprt", "bh"), ("msprt", "by"), ("asympcs", "bh")):
        found = METHODS[method](test, replace(sim.DEFAULT, variance_guard=False))
        assert found.effect_bounds_at is not None
        q = q_values(by_family(found.p_value), correction)
        levels = interval_levels(q, sim.ALPHA, correction).swapaxes(1, 2).reshape(runs * FAMILY, -1)
        lower, upper = map(by_family, found.effect_bounds_at(levels))
        rejected, misses = q <= sim.ALPHA, (effects < lower) | (effects > upper)
        # Conjecture 1 selects the discoveries and a few tests chosen beforehand.
        selected = rejected | (np.arange(FAMILY) == 0)
        for rule, look in _stopping_looks(rejected).items():
            at, case = (np.arange(runs), look), f"{method}, {correction}, {rule}"
            is_covered = method == "msprt" and (
                correction == "by" or rule != "first false discovery"
            )
            claim = "at most 5% (text)" if is_covered else ""
            conjecture = "about 5% at most (text)" if is_covered and correction == "bh" else ""
            findings += [
                Finding(f"FDR, {case}", claim, _rate(effects == 0, rejected[at]), ".2%"),
                Finding(f"FCR, {case}", conjecture, _rate(misses[at], selected[at]), ".2%"),
            ]
    return Report([*findings, _counterexample(budget)])


def _stopping_looks(rejected: Flags) -> dict[str, Integers]:
    rules = {
        "last look": np.zeros(rejected.shape[:2], bool),
        "third discovery": rejected.sum(axis=-1) >= 3,
        "first false discovery": rejected[..., :NULLS].any(axis=-1),
    }
    return {rule: sim.first_look(is_stop) for rule, is_stop in rules.items()}


def _rate(is_wrong: Flags, selected: Flags) -> Measured:
    return Measured.mean((is_wrong & selected).sum(axis=-1) / np.maximum(selected.sum(axis=-1), 1))


def _counterexample(budget: Budget) -> Finding:
    """§6: a constant null p-value, and a real effect's that drops to 0 at the second look."""
    null = budget.rng.random(budget.runs(200_000))
    p_values = np.stack([null, np.where(null <= sim.ALPHA / 2, 1.0, 0.0)], axis=-1)
    rate = _rate(np.array([True, False]), q_values(p_values, "bh") <= sim.ALPHA)
    return Finding("FDR of the counterexample to bh", "7.5% (3α/2)", rate, ".2%")

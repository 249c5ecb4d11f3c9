"""Maharaj et al. (2023), Figures 2 to 5, 7 and 8: two arms of binary data."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from seqab_udfs import planning
from seqab_udfs.arrays import Floats
from seqab_udfs.comparison import Comparison, Settings
from seqab_udfs.effect import estimate
from seqab_udfs.methods import METHODS
from validation import simulation as sim
from validation.study import Budget, Curves, Finding, Measured, Report

RATE, EFFECT = 0.1, 0.01
ARM_UNITS = sim.binary_arm_units(RATE, EFFECT)
SEQUENCES = ("asympcs_ipw", "msprt", "asympcs")
FALSE_POSITIVE_CLAIMS = {
    sim.PEEKING: "tends to 100% (text)",
    "bayes_loss": "not controlled (text)",
    "bayes_factor": "under 5% (text)",
    "group_sequential": "5% (text)",
    "fixed_horizon": "",
    "msprt": "under 5% (text)",
    "asympcs_ipw": "under 5% (text)",
    "asympcs": "",
}
POWER_CLAIMS = {
    "group_sequential": "highest (text)",
    "fixed_horizon": "80%",
    "asympcs": "",
    "msprt": "can match asympcs_ipw (text)",
    "asympcs_ipw": "",
    "bayes_factor": "lowest (text)",
}


def errors_and_power(budget: Budget) -> Report:
    """Figures 2 and 3, with 100 looks for each fixed-horizon size."""
    fixed, multiples = 2 * np.ceil(ARM_UNITS), np.linspace(0.01, 4, 400)
    null = {name: _stops(budget, name, 0) / fixed for name in FALSE_POSITIVE_CLAIMS}
    real = {name: _stops(budget, name, EFFECT) / fixed for name in POWER_CLAIMS}
    findings = [
        Finding(f"False positives, {name}", claim, Measured.mean(np.isfinite(null[name])))
        for name, claim in FALSE_POSITIVE_CLAIMS.items()
    ]
    findings += [
        Finding(f"Power at the fixed size, {name}", claim, Measured.mean(real[name] <= 1))
        for name, claim in POWER_CLAIMS.items()
    ]
    findings += [
        Finding(
            f"Size for 80% power over fixed size, {name}",
            "2 to 3 (text)" if name == "asympcs_ipw" else "",
            Measured.quantile(real[name], sim.POWER),
            ".2f",
        )
        for name in SEQUENCES
    ]

    def panel(title: str, label: str, stops: dict[str, Floats], reference: float) -> Curves:
        lines = {name: (multiples, sim.share_by(at, multiples)) for name, at in stops.items()}
        return Curves(title, "Size over fixed size", label, lines, reference=reference)

    panels = [
        panel("Figure 2", "False positives", null, sim.ALPHA),
        panel("Figure 3", "Power", real, sim.POWER),
    ]
    return Report(findings, panels)


def _stops(budget: Budget, method: str, effect: float) -> Floats:
    horizon = 1 if method in ("group_sequential", "fixed_horizon", "bayes_loss") else 4
    looks = sim.even_looks(horizon * np.ceil(ARM_UNITS), horizon * 100)
    settings = replace(
        sim.settings_for(method),
        planned_pair_units=2 * np.ceil(ARM_UNITS),
        spending="pocock",
        loss_threshold=1e-4,
    )
    # The expected loss costs an integral at every look.
    runs = budget.runs(1000 if method == "bayes_loss" else 10_000)
    return _simulate(budget, method, settings, RATE, effect, looks, runs)


def _simulate(
    budget: Budget,
    method: str,
    settings: Settings,
    rate: float,
    effect: float,
    looks: Floats,
    runs: int,
) -> Floats:
    tests = (sim.binary_test(budget.rng, rate, effect, looks, size) for size in sim.batches(runs))
    return np.concatenate([sim.stopping_units(method, test, settings) for test in tests])


def lift_power(budget: Budget) -> Report:
    """Figure 4: how often an interval has left out 0 by twice the fixed size for a 10% lift."""
    lifts, looks = np.linspace(0, 0.25, 11), sim.even_looks(2 * ARM_UNITS, 100)
    power: dict[str, list[Measured]] = {}
    for lift in lifts:
        test = sim.binary_test(budget.rng, RATE, RATE * lift, looks, budget.runs(2000))
        for name, detected in _interval_power(test).items():
            power.setdefault(name, []).append(detected)
    claims = {
        ("asympcs_ipw lift", 4): "under the effect's (text)",
        ("asympcs_ipw lift", 10): "tends to 100% (text)",
    }
    findings = [
        Finding(f"Power at a {lifts[at]:.0%} lift, {name}", claims.get((name, at), ""), found[at])
        for at in (4, 10)
        for name, found in power.items()
    ]
    lines = {name: (lifts, [m.value for m in found]) for name, found in power.items()}
    return Report(findings, [Curves("Figure 4", "True lift", "Power", lines)])


def _interval_power(test: Comparison) -> dict[str, Measured]:
    paper, default = (METHODS[name](test, sim.settings_for(name)) for name in SEQUENCES[::2])
    intervals = {
        "asympcs_ipw effect": paper.effect_bounds,
        "asympcs_ipw lift": paper.lift_bounds,
        "asympcs lift": default.lift_bounds,
    }
    return {
        name: Measured.mean(((lower > 0) | (upper < 0)).any(axis=-1))
        for name, (lower, upper) in intervals.items()
    }


def planned_sizes(budget: Budget) -> Report:
    """Figure 5: planned sizes against the simulated 80th percentile of the stopping size."""
    effects = (0.005, 0.01, 0.02)
    findings = []
    sizes: dict[str, list[float]] = {}
    for effect in effects:
        looks = sim.even_looks(4 * sim.binary_arm_units(RATE, effect), 400)
        for method, plans in _plans(effect, 2 * looks[0]).items():
            settings = sim.settings_for(method)
            stops = _simulate(budget, method, settings, RATE, effect, looks, budget.runs(4000))
            simulated = Measured.quantile(stops, sim.POWER)
            sizes.setdefault(f"simulated, {method}", []).append(simulated.value)
            claim = "close, and over 1 (text)" if method == "asympcs_ipw" else ""
            for plan, planned in plans.items():
                ratio = planned / simulated.value
                ours = Measured(ratio, ratio * simulated.error / simulated.value)
                findings.append(Finding(f"{plan}, {method}, effect {effect}", claim, ours, ".2f"))
                sizes.setdefault(f"{plan}, {method}", []).append(planned)
    lines = {name: (effects, units) for name, units in sizes.items()}
    return Report(findings, [Curves("Figure 5", "Effect", "Units", lines, "y")])


def _plans(effect: float, units_per_look: float) -> dict[str, dict[str, float]]:
    default = planning.Design(
        RATE, RATE * (1 - RATE), effect / RATE, is_binary=True, units_per_look=units_per_look
    )
    paper = replace(default, rho_squared=sim.PUBLISHED.rho_squared)
    return {
        "asympcs_ipw": {
            "conservative_units": float(planning.conservative_units(paper, "asympcs_ipw")),
            "normal quantile": _normal_quantile_units(paper),
        },
        "asympcs": {"sequential_units": float(planning.sequential_units(default))},
    }


def _normal_quantile_units(design: planning.Design) -> float:
    """Eq. 13 as §3.2 words it: the estimate's own β quantile clears the boundary."""

    def clearance(units: float) -> float:
        expected = design.expected(units)
        lower = METHODS["asympcs_ipw"](expected, sim.PUBLISHED).effect_bounds.lower
        return float(lower - ndtri(sim.POWER) * estimate(expected).standard_error)

    return float(brentq(clearance, 200, 1e9))


def tuning(budget: Budget) -> Report:
    """Figures 7 and 8: false positives, and power at twice the fixed size, against ρ²."""
    grid = 10.0 ** np.arange(-7, 0)

    def sweep(method: str, rate: float, effect: float, looks: Floats) -> list[Measured]:
        test = sim.binary_test(budget.rng, rate, effect, looks, budget.runs(2000))
        stops = (sim.stopping_units(method, test, Settings(sim.ALPHA, rho)) for rho in grid)
        return [Measured.mean(np.isfinite(units)) for units in stops]

    def power(method: str, rate: float) -> list[Measured]:
        looks = sim.even_looks(2 * sim.binary_arm_units(rate, rate / 10), 100)
        return sweep(method, rate, rate / 10, looks)

    errors = {name: sweep(name, RATE, 0, sim.geometric_looks(100, 1e7, 200)) for name in SEQUENCES}
    by_method = {name: power(name, RATE) for name in SEQUENCES}
    by_rate = {f"rate {rate:.0%}": power("asympcs_ipw", rate) for rate in (0.01, 0.1, 0.3)}
    findings = [
        Finding(
            f"Most false positives at any ρ², {name}",
            "" if name == "asympcs" else "under 5% (text)",
            max(found, key=lambda measured: measured.value),
        )
        for name, found in errors.items()
    ]
    findings += [
        Finding(f"Power at ρ² = {grid[at]:.0e}, {name}", claim, found[at])
        for name, found in by_rate.items()
        for at, claim in ((0, "collapses (text)"), (4, "good (text)"))
    ]

    def panel(title: str, label: str, sweeps: dict[str, list[Measured]], level: float) -> Curves:
        lines = {name: (grid, [m.value for m in found]) for name, found in sweeps.items()}
        return Curves(title, "ρ²", label, lines, "x", level)

    panels = [
        panel("Figure 7, left", "False positives", errors, sim.ALPHA),
        panel("Figure 7, right", "Power", by_method, sim.POWER),
        panel("Figure 8", "Power of asympcs_ipw", by_rate, sim.POWER),
    ]
    return Report(findings, panels)

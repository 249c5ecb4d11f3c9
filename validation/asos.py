"""Results that the papers drew from private experiments, repeated on ASOS's public ones.

Maharaj et al. (2023), Table 1 and Figure 6; Johari et al. (2017), Figure 4.
"""

import csv
import os
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from seqab_udfs import priors
from seqab_udfs.arrays import Floats, Numbers, floats
from seqab_udfs.comparison import Arm, Comparison, Settings
from seqab_udfs.effect import estimate
from seqab_udfs.methods import fixed_horizon
from seqab_udfs.sequence import tuned_rho_squared
from validation import simulation as sim
from validation.study import Budget, Curves, Finding, Measured, MissingDataError, Report

COLUMNS = ("count_c", "mean_c", "variance_c", "count_t", "mean_t", "variance_t")
BINARY_METRIC = "1"


def read(metric: str | None = None) -> list[Floats]:
    """A (columns, looks) array for each treatment and metric whose last look has a variance."""
    folder = Path(__file__).parents[1] / os.environ.get("SEQAB_REAL_DATA", "../shared/data")
    path = folder / "asos_digital_experiments_dataset.csv"
    if not path.is_file():
        raise MissingDataError(f"no file {path}. Set SEQAB_REAL_DATA to the folder that holds it.")
    series = defaultdict(list)
    with path.open(newline="") as file:
        for row in sorted(csv.DictReader(file), key=lambda row: float(row["time_since_start"])):
            if metric in (None, row["metric_id"]):
                key = row["experiment_id"], row["variant_id"], row["metric_id"]
                series[key].append([float(row[column] or "nan") for column in COLUMNS])
    return [np.array(looks).T for looks in series.values() if np.isfinite(looks[-1]).all()]


def _comparison(columns: Floats) -> Comparison:
    return Comparison(Arm(*columns[:3]), Arm(*columns[3:]))


def real_verdicts(_: Budget) -> Report:
    """Maharaj's Table 1: which tests a z-test and the published sequence call significant."""
    tests = [_comparison(columns) for columns in read()]
    p_values = [fixed_horizon.peek(test, sim.DEFAULT).p_value for test in tests]
    stops = [sim.stopping_units("asympcs_ipw", test, sim.PUBLISHED) for test in tests]
    sequence = np.isfinite(stops)
    z_tests = {
        "z-test at every look": np.array([(p <= sim.ALPHA).any() for p in p_values]),
        "z-test at the last look": np.array([p[-1] <= sim.ALPHA for p in p_values]),
    }
    findings = [Finding("Comparisons", "2,089", Measured(len(tests)), ",.0f")]
    for name, z_test in z_tests.items():
        cells = [
            ("Both significant", "28%", z_test & sequence),
            ("Only the z-test", "15%", z_test & ~sequence),
            ("Only the sequence", "0.1%", ~z_test & sequence),
            ("Neither", "57%", ~z_test & ~sequence),
        ]
        findings += [
            Finding(f"{cell}, {name}", share, Measured(c.mean())) for cell, share, c in cells
        ]
    return Report(findings)


def real_sizes(budget: Budget) -> Report:
    """Maharaj's Figure 6: each test's final effect is taken as true, and simulated afresh."""
    rates = [columns[[1, 4], -1] for columns in read(BINARY_METRIC)]
    by_test = [_size_ratios(budget, *pair) for pair in rates]
    published = [ratios["asympcs_ipw"] for ratios in by_test]
    claims = {1.0: "1 to 4 (text)", 0.7: "often 1 or less (text)", 0.5: "about 0.5 (text)"}
    fixed = [2 * sim.binary_arm_units(rate, other - rate) for rate, other in rates]
    findings = [Finding("Median fixed size", "", Measured(float(np.median(fixed))), ",.0f")]
    lines = {}
    for guess, claim in claims.items():
        # The fixed size grows with the inverse square of the effect it is planned for.
        plan = f"planned for {guess:.0%} of the effect"
        median = _median(budget, published).over(guess**-2)
        findings.append(Finding(f"asympcs_ipw over a fixed test {plan}", claim, median, ".2f"))
        lines[plan] = _distribution(np.array([ratio.value for ratio in published]) * guess**2)
    for name in ("asympcs", "asympcs with planned_units"):
        median = _median(budget, [ratios[name] for ratios in by_test])
        findings.append(
            Finding(f"{name} over a fixed test planned for the effect", "", median, ".2f")
        )
    panel = Curves("Maharaj's Figure 6", "Size over fixed size", "Share of tests", lines, "x")
    return Report(findings, [panel])


def _size_ratios(budget: Budget, control: float, treatment: float) -> dict[str, Measured]:
    """The 80th percentile of each method's stopping size, over the fixed size."""
    fixed = 2 * sim.binary_arm_units(control, treatment - control)
    looks = sim.geometric_looks(max(fixed / 40, 100), 100 * fixed, 200)
    test = sim.binary_test(budget.rng, control, treatment - control, looks, budget.runs(1000))
    tuned = Settings(sim.ALPHA, tuned_rho_squared(fixed, sim.ALPHA))
    stops = {
        "asympcs_ipw": sim.stopping_units("asympcs_ipw", test, sim.PUBLISHED),
        "asympcs": sim.stopping_units("asympcs", test, sim.DEFAULT),
        "asympcs with planned_units": sim.stopping_units("asympcs", test, tuned),
    }
    return {name: Measured.quantile(units, sim.POWER).over(fixed) for name, units in stops.items()}


def _median(budget: Budget, ratios: list[Measured]) -> Measured:
    values, errors = np.array([(ratio.value, ratio.error) for ratio in ratios]).T
    redrawn = np.median(budget.rng.normal(values, errors, (200, len(values))), axis=-1)
    return Measured(float(np.median(values)), float(redrawn.std()))


def real_prior_sizes(budget: Budget) -> Report:
    """Johari's Figure 4: effects drawn from the normal prior that fits the final effects."""
    last = _comparison(np.array([columns[:, -1] for columns in read(BINARY_METRIC)]).T)
    found, deviation = estimate(last), np.sqrt(floats(last.control.variance))
    effects, errors = found.effect / deviation, found.standard_error / deviation
    spread = float(priors.effect_variance(effects, errors**2))
    runs = budget.runs(10_000)
    true = budget.rng.normal(0, np.sqrt(spread), runs)
    looks = sim.geometric_looks(0.01 / spread, 1e8 / spread, 400)
    settings = replace(sim.DEFAULT, tau_squared=spread)
    tests = (
        sim.normal_test(budget.rng, batch[:, None], 1, looks, len(batch))
        for batch in np.array_split(true, -(-runs // 500))
    )
    arm_units = np.concatenate([sim.stopping_units("msprt", test, settings) for test in tests]) / 2
    plans: dict[str, tuple[str, Numbers]] = {
        "80% average power": ("most (text)", sim.average_power_arm_units(spread, 1, sim.POWER)),
        "the true effect": ("a minority (text)", sim.fixed_arm_units(true, 2)),
        "75% of the effect": ("", sim.fixed_arm_units(0.75 * true, 2)),
        "50% of the effect": ("most (text)", sim.fixed_arm_units(0.5 * true, 2)),
    }
    findings = [
        Finding("Spread of effects, in control deviations", "", Measured(spread**0.5), ".4f")
    ]
    lines = {}
    for plan, (claim, fixed) in plans.items():
        name = f"mSPRT ends before a test planned for {plan}"
        findings.append(Finding(name, claim, Measured.mean(arm_units < fixed)))
        lines[f"planned for {plan}"] = _distribution(arm_units / fixed)
    panel = Curves("Johari's Figure 4", "Size over fixed size", "Share of tests", lines, "x")
    return Report(findings, [panel])


def _distribution(ratios: Floats) -> tuple[Floats, Floats]:
    grid = np.geomspace(0.01, 30, 200)
    return grid, sim.share_by(ratios, grid)

"""Ju et al. (2019), Figures 2 and 3 and Tables 1 and 2: the imputed Girshick test."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from seqab_udfs.arrays import Flags, Floats
from seqab_udfs.comparison import Arm, Comparison
from seqab_udfs.methods import girshick
from validation import simulation as sim
from validation.study import Budget, Finding, Heatmap, Measured, Report

TRUNCATION = 8000


@dataclass(frozen=True)
class Scheme:
    """A fixed control share, or without one Thompson sampling from each arm's Beta prior."""

    control_share: float | None = None
    prior_successes: tuple[float, float] = (1, 1)
    prior_failures: tuple[float, float] = (1, 1)

    def picks_treatment(self, rng: np.random.Generator, units: Floats, successes: Floats) -> Flags:
        if self.control_share is not None:
            return rng.random(len(units)) >= self.control_share
        draws = rng.beta(successes + self.prior_successes, units - successes + self.prior_failures)
        return np.greater(draws[:, 1], draws[:, 0])


SCHEMES = {
    "even split": Scheme(0.5),
    "70% to control": Scheme(0.7),
    "Thompson, flat priors": Scheme(),
    "Thompson, informed priors": Scheme(None, (45, 50), (55, 50)),
}
# In the order of SCHEMES.
PUBLISHED = {
    "Right choice": ("99.8%", "99.75%", "97.7%", "99.55%"),
    "Mean size": ("1,165.26", "1,383.86", "1,300.47", "1,537.59"),
    "Median size": ("1,024", "1,194", "1,140", "1,376"),
    "Mean regret": ("29.15", "48.46", "17.56", "13.64"),
    "Median regret": ("25.75", "41.85", "11.38", "9.00"),
}


def simulate(
    rng: np.random.Generator, rates: Floats, scheme: Scheme, delta: float
) -> tuple[Floats, Flags]:
    """Each run's final units by arm and whether it chose the treatment. `rates` is (runs, 2).

    The next unit's arm depends on all before it, so this steps through units, for all runs at once.
    """
    lower, upper = girshick.thresholds(sim.ALPHA)
    final_units, final_statistic = np.zeros_like(rates), np.zeros(len(rates))
    running, units, successes = np.arange(len(rates)), np.zeros_like(rates), np.zeros_like(rates)
    for total in range(1, TRUNCATION + 1):
        at = np.arange(len(running)), scheme.picks_treatment(rng, units, successes).astype(int)
        units[at] += 1
        successes[at] += rng.random(len(running)) < rates[running, at[1]]
        statistic = _statistic(units, successes, scheme, delta)
        stops = (statistic <= lower) | (statistic >= upper) | (total == TRUNCATION)
        if stops.any():
            final_units[running[stops]] = units[stops]
            final_statistic[running[stops]] = statistic[stops]
            running, units, successes = running[~stops], units[~stops], successes[~stops]
        if not running.size:
            break
    return final_units, final_statistic <= 0


def _statistic(units: Floats, successes: Floats, scheme: Scheme, delta: float) -> Floats:
    means = successes / np.maximum(units, 1)
    comparison = Comparison(*(Arm(units[:, arm], means[:, arm], np.nan) for arm in (0, 1)))
    return girshick.statistic(comparison, delta, scheme.control_share is None)


def stopping_and_regret(budget: Budget) -> Report:
    """Tables 1 and 2: rates of 0.45 and 0.5, with δ = 0.1."""
    rates = np.tile([0.45, 0.5], (budget.runs(10_000), 1))
    findings = []
    for column, (name, scheme) in enumerate(SCHEMES.items()):
        units, chose_treatment = simulate(budget.rng, rates, scheme, 0.1)
        size, regret = units.sum(axis=-1), units[:, 0] * (0.5 - 0.45)
        ours = {
            "Right choice": (Measured.mean(chose_treatment), ".2%"),
            "Mean size": (Measured.mean(size), ",.0f"),
            "Median size": (Measured.quantile(size, 0.5), ",.0f"),
            "Mean regret": (Measured.mean(regret), ".2f"),
            "Median regret": (Measured.quantile(regret, 0.5), ".2f"),
        }
        findings += [Finding(f"{row}, {name}", PUBLISHED[row][column], *ours[row]) for row in ours]
    return Report(findings)


def error_maps(budget: Budget) -> Report:
    """Figures 2 and 3: wrong choices where the log odds differ by δ = 0.3 or more."""
    delta, grid = 0.3, np.linspace(0.05, 0.95, 19)
    pairs = np.stack(np.meshgrid(grid, grid, indexing="ij"), axis=-1).reshape(-1, 2)
    advantage = logit(pairs[:, 1]) - logit(pairs[:, 0])
    is_beyond = np.abs(advantage) > delta
    edges = [(grid, expit(logit(grid) + shift)) for shift in (delta, -delta)]
    cases = [
        ("Figure 2", "even split", "under 5% (text)"),
        ("Figure 3", "Thompson, flat priors", "6% to 8% in places (text)"),
    ]
    findings, panels = [], []
    for title, name, claim in cases:
        chose = _choices(budget, pairs, SCHEMES[name], delta, budget.runs(500))
        is_wrong = chose != (advantage > 0)[:, None]
        on_edge = _choices(budget, np.stack(edges[0], -1), SCHEMES[name], delta, budget.runs(500))
        findings += [
            Finding(f"Wrong choices {where}, {name}", published, Measured.mean(wrong), ".2%")
            for where, published, wrong in (
                ("beyond δ", "", is_wrong[is_beyond]),
                ("just beyond δ", claim, is_wrong[is_beyond & (np.abs(advantage) < 0.35)]),
                ("at δ", "", ~on_edge),
            )
        ]
        shares = chose.mean(axis=-1).reshape(len(grid), len(grid))
        heading = f"{title}: treatment chosen"
        panels.append(Heatmap(heading, "Control rate", "Treatment rate", grid, shares, edges))
    return Report(findings, panels)


def _choices(budget: Budget, pairs: Floats, scheme: Scheme, delta: float, runs: int) -> Flags:
    _, chose_treatment = simulate(budget.rng, np.repeat(pairs, runs, axis=0), scheme, delta)
    return chose_treatment.reshape(len(pairs), runs)

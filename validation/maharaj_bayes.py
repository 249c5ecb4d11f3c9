"""Maharaj et al. (2023), Figures 9 to 12: one arm against a known rate of 0.5."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from seqab_udfs.arrays import Flags, Floats, Interval, floats
from seqab_udfs.comparison import Arm
from seqab_udfs.methods.bayes_loss import shortfall
from seqab_udfs.sequence import mean_sequence
from validation import simulation as sim
from validation.study import Budget, Curves, Finding, Measured, Report

BASELINE = 0.5
TRUE_PRIOR = 100
PRIORS = {"true prior": TRUE_PRIOR, "flat prior": 1}
THRESHOLDS = (1e-6, 1e-5, 1e-4, 1e-3)
RHO_SQUARED = (1e-6, 1e-5, 1e-4, 1e-3, 1e-2)


@dataclass(frozen=True)
class Stop:
    """Each run at its stop, or at the last look where it has none."""

    rate: Floats
    units: Floats
    estimate: Floats
    bounds: Interval

    @property
    def loss(self) -> Floats:
        is_wrong = (self.estimate > BASELINE) != (self.rate > BASELINE)
        return floats(is_wrong * np.abs(self.rate - BASELINE))

    @property
    def misses(self) -> Flags:
        return (self.rate < self.bounds.lower) | (self.rate > self.bounds.upper)

    @property
    def slope(self) -> Measured:
        """Of the true effect on the estimated one: 1 where estimates can be taken as they are."""
        return _slope(self.estimate - BASELINE, self.rate - BASELINE)

    @property
    def exaggeration(self) -> Measured:
        """The slope of the estimated effect on the true one: 1 where estimates are unbiased."""
        return _slope(self.rate - BASELINE, self.estimate - BASELINE)


def _slope(x: Floats, y: Floats) -> Measured:
    """Least squares through the origin, with an error that allows for uneven noise."""
    slope = x @ y / (x @ x)
    return Measured(float(slope), float(np.linalg.norm(x * (y - slope * x)) / (x @ x)))


def bayesian_comparisons(budget: Budget) -> Report:
    runs = budget.runs(10_000)
    rate = budget.rng.beta(TRUE_PRIOR, TRUE_PRIOR, runs)
    arm = sim.binary_arm(budget.rng, rate[:, None], sim.geometric_looks(100, 1e8, 500), runs)
    stops = {name: _loss_stops(rate, arm, prior) for name, prior in PRIORS.items()}
    # The mSPRT with τ² = ρ² × variance has this same boundary.
    stops["sequence"] = {rho: _sequence_stop(rate, arm, rho) for rho in RHO_SQUARED}
    return Report(_findings(stops), _panels(stops))


def _loss_stops(rate: Floats, arm: Arm, prior: float) -> dict[float, Stop]:
    units, mean = floats(arm.units), floats(arm.mean)
    a, b = prior + mean * units, prior + (1 - mean) * units
    loss, running = np.zeros_like(a), np.arange(len(rate))
    for look in range(len(units)):
        at = running, look
        loss[at] = shortfall(a[at], b[at], BASELINE, np.where(a[at] > b[at], -1.0, 1.0))
        running = running[loss[running, look] >= min(THRESHOLDS)]

    def stop(threshold: float) -> Stop:
        at = np.arange(len(rate)), sim.first_look(loss < threshold)
        tails = (betaincinv(a[at], b[at], tail) for tail in (sim.ALPHA / 2, 1 - sim.ALPHA / 2))
        return Stop(rate, units[at[1]], a[at] / (a[at] + b[at]), Interval(*tails))

    return {threshold: stop(threshold) for threshold in THRESHOLDS}


def _sequence_stop(rate: Floats, arm: Arm, rho_squared: float) -> Stop:
    lower, upper = mean_sequence(arm, sim.ALPHA, rho_squared)
    at = np.arange(len(rate)), sim.first_look((lower > BASELINE) | (upper < BASELINE))
    bounds = Interval(lower[at], upper[at])
    return Stop(rate, floats(arm.units)[at[1]], floats(arm.mean)[at], bounds)


def _findings(stops: dict[str, dict[float, Stop]]) -> list[Finding]:
    true, flat, sequence = stops["true prior"][1e-4], stops["flat prior"][1e-4], stops["sequence"]
    chosen = {"true prior": true, "flat prior": flat, "sequence": sequence[1e-3]}
    losses = [Measured.mean(stop.loss).over(1e-4) for stop in (true, flat)]
    misses = [Measured.mean(stop.misses) for stop in chosen.values()]
    sizes = [Measured.quantile(stop.units, sim.POWER) for stop in chosen.values()]
    strict_sizes = [Measured.quantile(stops[name][1e-6].units, sim.POWER) for name in PRIORS]
    excess = [stop.exaggeration for stop in chosen.values()]
    slopes = [stop.slope for stop in chosen.values()]
    groups = [
        ("Loss over threshold", ["1", "over 1"], losses, ".2f"),
        ("Intervals that miss", ["5%", "over 5%", "under 5%"], misses, ".1%"),
        ("80th percentile of size", ["earlier", "earlier", "later"], sizes, ",.0f"),
        ("The same at a threshold of 1e-6", ["near the sequence's"] * 2, strict_sizes, ",.0f"),
        ("Slope of estimate on truth", ["", "not 1", "1"], excess, ".3f"),
        ("Slope of truth on estimate", ["1", "furthest from 1", "between"], slopes, ".3f"),
    ]
    return [
        Finding(f"{quantity}, {name}", claim and f"{claim} (text)", value, style)
        for quantity, claims, values, style in groups
        for name, claim, value in zip(chosen, claims, values, strict=False)
    ]


def _panels(stops: dict[str, dict[float, Stop]]) -> list[Curves]:
    losses, misses, sizes, power, forward, backward = {}, {}, {}, {}, {}, {}
    for name, by_tuning in stops.items():
        tunings, found = list(by_tuning), by_tuning.values()
        if name in PRIORS:
            losses[name] = tunings, [stop.loss.mean() / t for t, stop in by_tuning.items()]
        misses[name] = tunings, [stop.misses.mean() for stop in found]
        sizes[name] = tunings, [np.quantile(stop.units, sim.POWER) for stop in found]
        power[name] = tunings, [np.mean(stop.units <= 10_000) for stop in found]
        stop = by_tuning[1e-4 if name in PRIORS else 1e-3]
        forward[name] = _binned(stop.rate, stop.estimate)
        backward[name] = _binned(stop.estimate, stop.rate)
    forward["calibrated"] = backward["calibrated"] = (floats(np.array([0.42, 0.58])),) * 2
    tuning = "Loss threshold, or ρ²"
    return [
        Curves("Figure 9", "Loss threshold", "Loss over threshold", losses, "x", 1),
        Curves("Figure 10", tuning, "Intervals that miss", misses, "x", sim.ALPHA),
        Curves("Figure 11, size", tuning, "80th percentile of size", sizes, "xy"),
        Curves("Figure 11, power", tuning, "Stopped by 10,000 units", power, "x"),
        Curves("Figure 12, forward", "True rate", "Mean estimate", forward),
        Curves("Figure 12, backward", "Estimate", "Mean true rate", backward),
    ]


def _binned(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    bins = np.array_split(np.argsort(x), 20)
    return np.array([x[rows].mean() for rows in bins]), np.array([y[rows].mean() for rows in bins])

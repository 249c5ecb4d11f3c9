"""The counts and the checks of the split, from an experiment's units."""

from collections import Counter
from math import exp, log, sqrt

from scipy.stats import dirichlet_multinomial, multinomial

from tests.support.literal_moments import clock_of
from tests.support.literal_units import has_strata


def sample_ratio_p_value(counts, shares):
    odds = multinomial.logpmf(counts, sum(counts), shares) - dirichlet_multinomial.logpmf(
        counts, [100 * share for share in shares], sum(counts)
    )
    return min(1.0, exp(odds))


def expected_split(experiment, units):
    """The counts that the sample ratio test takes, and the shares that it expects."""
    counts, expected = Counter(), Counter()
    is_plain = len(experiment.phases) == 1 and experiment.settings.get("strata", "phase") == "phase"
    for unit in units:
        weights = experiment.phases[unit["stratum"][0] - 1][1]
        weights = weights or (dict.fromkeys(experiment.arms, 1) if is_plain else {})
        if weights.get(unit["arm"]):
            counts[unit["arm"]] += 1
            expected.update({arm: x / sum(weights.values()) for arm, x in weights.items() if x})
    return [counts[arm] for arm in expected], [x / counts.total() for x in expected.values()]


def log_evidence(first, second):
    """That two groups, each with the units of two arms, are split alike."""
    if not sum(first) or not sum(second):
        return None
    total, arms = sum(first) + sum(second), [a + b for a, b in zip(first, second, strict=True)]
    half_g = sum(
        count * log(count * total / (sum(group) * arm))
        for group in (first, second)
        for count, arm in zip(group, arms, strict=True)
        if count
    )
    return half_g - log(4 * sqrt(sum(first) * sum(second)))


def split(units, arm):
    return tuple(sum(unit["arm"] == name for unit in units) for name in (arm, "a"))


def segment_evidence(experiment, units, arm):
    values = {(name, unit[name]) for unit in experiment.units for name in experiment.segments}
    for name, value in values:
        groups = ([u for u in units if (u[name] == value) == side] for side in (True, False))
        found = log_evidence(*(split(group, arm) for group in groups))
        if found is not None:
            yield found - log(len(values))


def time_evidence(history):
    """`history` has the split at each look so far."""
    arrivals = [x for x, before in zip(history, [(0, 0), *history], strict=False) if x != before]
    if len(history) > 1 and history[-1] == history[-2]:
        return
    for j in (len(arrivals) - 2**k for k in range(20) if 2**k < len(arrivals)):
        since = [now - then for now, then in zip(arrivals[-1], arrivals[j - 1], strict=True)]
        yield log_evidence(arrivals[j - 1], since) - log(j * (j + 1))


def health(experiment, looks):
    """For an experiment whose control is "a"."""
    treatments, phases = experiment.arms - {"a"}, range(1, len(experiment.phases) + 1)
    p_values, histories = {"srm": [], "segment_srm": [], "time_srm": []}, {}
    if experiment.activation and not has_strata(experiment.settings, experiment.rules):
        # That check then goes by the units of a metric, and not by the exposed ones.
        del p_values["segment_srm"]
    for look_at in looks:
        seen = [unit for unit in experiment.seen if unit["exposed_at"] < look_at]
        units = [unit for unit in seen if not unit["left_out"]]
        counts, shares = expected_split(experiment, units)
        p_values["srm"] += [sample_ratio_p_value(counts, shares)] if counts else []
        for arm, phase in ((arm, phase) for arm in treatments for phase in phases):
            own = [unit for unit in units if unit["stratum"][0] == phase]
            histories.setdefault((arm, phase), []).append(split(own, arm))
            found = {"segment_srm": segment_evidence(experiment, own, arm)}
            if experiment.settings.get("strata", "phase") == "phase":
                found["time_srm"] = time_evidence(histories[arm, phase])
            for name, evidence in ((x, found[x]) for x in found.keys() & p_values):
                p_values[name] += [min(1, len(treatments) * len(phases) / exp(x)) for x in evidence]
        reasons = Counter(unit["left_out"] for unit in seen)
        activated = sum(bool(clock_of(unit)) and clock_of(unit) < look_at for unit in units)
        yield {
            "experiment_id": experiment.settings["experiment_id"],
            "look_at": look_at,
            "units": reasons[None],
            "multi_arm_units": reasons["multi_arm"],
            "excluded_units": reasons["excluded"],
            "activated_units": activated if experiment.activation else None,
        } | {f"{x}_p_value": float(min(ps)) if ps else None for x, ps in p_values.items()}

"""The time rules read word for word: every unit's value, from its events, at every look."""

import math
import statistics
from datetime import datetime, timedelta
from functools import partial

from tests.support import literal_quantiles, literal_strata, literal_units
from tests.support.literal_units import Rules, end_of, first_exposures

PERIODS = {"hour": timedelta(hours=1), "day": timedelta(days=1), "week": timedelta(weeks=1)}


def look_after(time, look_every):
    start = time.replace(minute=0, second=0, microsecond=0)
    if look_every != "hour":
        start = start.replace(hour=0)
    if look_every == "week":
        start -= timedelta(days=start.weekday())
    return start + PERIODS[look_every]


def window_of(metric):
    return timedelta(hours=metric.get("delay_hours", 0) + metric["window_hours"])


def clock_of(unit):
    return unit.get("clock_at", unit["exposed_at"])


def looks(experiment, metrics, units, latest, activation=None):
    every, end = experiment.get("look_every", "day"), end_of(experiment)
    found = [look_after(min(unit["exposed_at"] for unit in units), every)]
    tick = timedelta(microseconds=1)
    last_clock = max(unit["exposed_at"] for unit in units)
    if activation and end < datetime.max:
        last_clock = (
            last_clock + window_of(activation) if "window_hours" in activation else end
        ) - tick
    closes = [last_clock + window_of(m) for m in metrics if "window_hours" in m]
    final = min(max([end, last_clock + tick, *closes]), experiment.get("cutoff_at", datetime.max))
    while found[-1] <= latest and found[-1] < final:
        found.append(found[-1] + PERIODS[every])
    return found


def events_for(metric, side, events):
    """One side's events, each with its `value`. A test gives a filter's meaning in `passes`."""
    source, filter_ = metric.get(side + "source"), metric.get(side + "filter")
    name = None if source else metric.get(side + "event_name", metric["metric_id"])
    column = metric.get(side + "value_column", "event_value")
    return [
        event | {"value": None if event.get("is_bad") else event.get(column)}
        for event in events
        if (event.get("source"), event.get("event_name")) == (source, name)
        and (filter_ is None or filter_.passes(event))
    ]


def is_ratio(metric):
    return "denominator_event_name" in metric or "denominator_source" in metric


def skips_bad_values(metric):
    name = metric.get("event_name", metric["metric_id"])
    own = (metric.get("source") or name, metric.get("filter"))
    other = metric.get("denominator_source") or metric.get("denominator_event_name")
    aggregations = {metric.get("aggregation"), metric.get("denominator_aggregation")}
    return own == (other, metric.get("denominator_filter")) and aggregations & {"sum", "max"}


def aggregate(events, aggregation, event_cap=math.inf):
    values = [event["value"] for event in events if event["value"] is not None]
    if aggregation == "count_distinct":
        return float(len(set(values)))
    if aggregation == "active_days":
        return float(len({event["event_at"].date() for event in events}))
    if aggregation in ("conversion", "count"):
        return float(len(events) if aggregation == "count" else bool(events))
    values = [min(value, event_cap) for value in values]
    if aggregation == "per_event":
        return values
    return float(math.fsum(values) if aggregation == "sum" else max(values, default=0))


def comes_after(event, earlier):
    if event.get("is_day") or earlier.get("is_day"):
        return event["event_at"].date() >= earlier["event_at"].date()
    return event["event_at"] >= earlier["event_at"]


def counted_events(metric, side, unit, events, before=None):
    """The events of one side that count, after exposure or in the time `before` it."""
    from_exposure = before is not None or metric["metric_id"] in unit.get("exposure_steps", ())
    zero = unit["exposed_at"] if from_exposure else clock_of(unit)
    own = events_for(metric, side, events)
    if before is not None:
        start, end = zero - before, zero
    else:
        start = zero + timedelta(hours=metric.get("delay_hours", 0))
        end = zero + window_of(metric) if "window_hours" in metric else datetime.max
        own = [e for e in own if "window_hours" in metric or e["event_at"] < unit["ended_at"]]
    if not from_exposure:
        own = [e for e in own if not literal_units.is_in_excluded_time(e, unit["excluded_times"])]
    # An event that carries only a day is taken to be at the clock's time of day.
    found = [
        event
        for event in own
        for time in [event["event_at"]]
        if start <= (datetime.combine(time, zero.time()) if event.get("is_day") else time) < end
    ]
    if "earlier_step" not in metric:
        return found
    earlier = counted_events(metric["earlier_step"], "", unit, events, before)
    return [event for event in found if any(comes_after(event, step) for step in earlier)]


def fraction(metric, unit, events, before=None):
    """The numerator and denominator, before any cap or floor."""
    sides = [counted_events(metric, "", unit, events, before)]
    if is_ratio(metric):
        sides.append(counted_events(metric, "denominator_", unit, events, before))
    if skips_bad_values(metric):
        sides = [[event for event in side if not event.get("is_bad")] for side in sides]
    aggregation = metric.get("aggregation", "conversion")
    x = aggregate(sides[0], aggregation, metric.get("event_cap", math.inf))
    if "at_least" in metric:
        x = float(round(x, 9) >= metric["at_least"])
    if not is_ratio(metric):
        return x, 1.0
    return x, aggregate(sides[1], metric.get("denominator_aggregation", "count"))


def clipped(metric, x, y):
    floor, cap = metric.get("floor", -math.inf), metric.get("cap", math.inf)
    if not is_ratio(metric):
        return float(min(max(x, floor), cap)), y
    if x > cap > 0:
        return float(cap), y * cap / x
    if x < floor <= 0:
        return float(floor), y * floor / x
    return x, y


def unit_value(experiment, metric, unit, events, look_at, as_of):
    """(after exposure, before it), each (numerator, denominator); None if it does not count yet."""
    unit = {"excluded_times": ()} | unit | {"ended_at": end_of(experiment)}
    if clock_of(unit) is None:
        return None
    if "window_hours" in metric:
        cut = clock_of(unit) + window_of(metric)
        counts = cut <= min(look_at, as_of, experiment.get("cutoff_at", as_of))
    else:
        cut = min(look_at, unit["ended_at"])
        counts = clock_of(unit) < cut
    if not counts:
        return None
    events = [event for event in events if event["event_at"] < cut]
    before = timedelta(days=metric.get("cuped_days", 0))
    earlier_events = events if before and not unit["is_earlier"] else []
    return fraction(metric, unit, events), fraction(metric, unit, earlier_events, before)


def with_clock(experiment, activation, unit, events):
    """The unit with the time of its activation as `clock_at`, or None if it has had none."""
    steps, step = set(), activation
    while step:
        steps.add(step["metric_id"])
        step = step.get("earlier_step")
    unit = unit | {"exposure_steps": steps, "ended_at": end_of(experiment)}
    cut = end_of(experiment)
    if "window_hours" in activation:
        cut = min(
            unit["exposed_at"] + window_of(activation), experiment.get("cutoff_at", datetime.max)
        )
    for time in sorted({event["event_at"] for event in events if event["event_at"] < cut}):
        if counted_events(activation, "", unit, [e for e in events if e["event_at"] <= time]):
            return unit | {"clock_at": max(time, unit["exposed_at"])}
    return unit | {"clock_at": None}


def linearise(fractions):
    """The ratio of totals, and each unit's residual."""
    denominator = math.fsum(y for _, y in fractions)
    if denominator == 0:
        return None, []
    ratio = math.fsum(x for x, _ in fractions) / denominator
    return ratio, [(x - ratio * y) * len(fractions) / denominator for x, y in fractions]


def covariance(first, second):
    if min(len(first), len(second)) < 2:
        return None
    # Residuals that are equal but for rounding have no variance.
    if min(max(first) - min(first), max(second) - min(second)) < 1e-11:
        return 0.0
    return statistics.covariance(first, second)


def summarise(values, metric):
    if metric.get("aggregation") == "per_event":
        return literal_quantiles.over_events([x for (x, _), _ in values], metric["quantile"])
    values = [[clipped(metric, *fraction) for fraction in value] for value in values]
    if "quantile" in metric:
        return literal_quantiles.over_units([x for (x, _), _ in values], metric["quantile"])
    mean, after = linearise([after for after, _ in values])
    pre_mean, before = linearise([before for _, before in values if "cuped_days" in metric])
    counts = [sum(value[when][1] != 0 for value in values) for when in (0, 1)]
    return {
        "units": len(values),
        "denominator_units": counts[0] if is_ratio(metric) else None,
        "covariate_denominator_units": counts[1]
        if is_ratio(metric) and "cuped_days" in metric
        else None,
        "mean": mean,
        "variance": covariance(after, after),
        "covariate_mean": pre_mean,
        "covariate_variance": covariance(before, before),
        "covariance": covariance(after, before),
    }


def with_earlier_steps(metrics):
    by_id = {metric["metric_id"]: dict(metric) for metric in metrics}
    for metric in by_id.values():
        if "after_metric" in metric:
            metric["earlier_step"] = by_id[metric["after_metric"]]
    return list(by_id.values())


def with_percentile_cap(metric, latest_values):
    if "cap_percentile" not in metric:
        return metric
    amounts = [value[0][0] for value in latest_values if value]
    cap = literal_quantiles.percentile_cap(amounts, metric["cap_percentile"])
    return metric | {"cap": cap} if cap and cap > 0 else metric


def summarise_pair(own, other, is_open, metric):
    """`own` and `other` are the (stratum, value) of each arm's units."""
    is_per_event = metric.get("aggregation") == "per_event"
    if not is_per_event:
        own = [(stratum, [clipped(metric, *x) for x in value]) for stratum, value in own]
    strata = literal_strata.shared_strata(own, other, is_open)
    values = [value for _, values in strata for value in values]
    counts = {"strata": len(strata), "units": len(values), "pair_weight": 0.0, "effective_units": 0}
    found = dict.fromkeys(("mean", "variance")) | literal_quantiles.NO_COVARIATE
    if is_per_event:
        counts["nonzero_units"] = sum(bool(value[0][0]) for value in values)
    for when, name in enumerate(("denominator_units", "covariate_denominator_units")):
        if is_ratio(metric) and (when == 0 or "cuped_days" in metric):
            counts[name] = sum(value[when][1] != 0 for value in values)
    if not strata:
        return counts | found
    counts["pair_weight"] = math.fsum(weight for weight, _ in strata)
    counts["effective_units"] = literal_strata.effective_units(strata)
    if "quantile" not in metric:
        return counts | literal_strata.of_means(strata, "cuped_days" in metric)
    lists = [(h, [x if is_per_event else [x] for (x, _), _ in values]) for h, values in strata]
    return counts | found | literal_strata.of_quantile(lists, metric["quantile"], is_per_event)


class Experiment:
    """One experiment's units, their events and its looks."""

    def __init__(self, settings, metrics, exposures, events, as_of, segments, rules):
        self.settings, self.as_of, self.segments, self.rules = settings, as_of, segments, rules
        self.events_of = literal_units.events_by_unit(settings, events, rules, as_of)
        times = [row for row in rules.exclusions_of(settings) if row.get("unit_id") is None]
        self.seen = [
            unit | {"excluded_times": times}
            for unit in first_exposures(settings, exposures, segments, rules)
        ]
        self.metrics = with_earlier_steps(metrics)
        by_id = {metric["metric_id"]: metric for metric in self.metrics}
        self.activation = step = by_id.get(settings.get("activation_metric"))
        if self.activation:
            self.seen = [
                with_clock(settings, step, unit, self.events_of[unit["unit_id"]])
                for unit in self.seen
            ]
        while step:
            self.metrics = [metric for metric in self.metrics if metric is not step]
            step = step.get("earlier_step")
        self.units = [unit for unit in self.seen if not unit["left_out"]]
        self.phases = literal_units.phases(settings, rules)
        declared = {arm for _, ws in self.phases for arm, weight in (ws or {}).items() if weight}
        self.arms = {unit["arm"] for unit in self.units} | declared

    def values(self, metric, look_at):
        return [
            unit_value(self.settings, metric, u, self.events_of[u["unit_id"]], look_at, self.as_of)
            for u in self.units
        ]

    def by_arm(self, values, segment, segment_value):
        """The (stratum, value) of each arm's units that count."""
        arms = {arm: [] for arm in self.arms}
        for unit, value in zip(self.units, values, strict=True):
            if value and unit[segment] == segment_value:
                arms[unit["arm"]].append((unit["stratum"], value))
        return arms

    def is_open(self, stratum, arms):
        weights = self.phases[stratum[0] - 1][1]
        return len(self.phases) == 1 or weights is None or all(weights.get(arm) for arm in arms)

    def slices(self, latest):
        """Each key and look, with the metric, each arm's units, and whether it is the last look."""
        groups = {(name, unit[name]) for unit in self.units for name in ("all", *self.segments)}
        times = looks(self.settings, self.metrics, self.seen, latest, self.activation)
        for metric in self.metrics:
            history = [self.values(metric, look_at) for look_at in times]
            capped = with_percentile_cap(metric, history[-1])
            for look_at, values in zip(times, history, strict=True):
                for segment, segment_value in groups:
                    arms = self.by_arm(values, segment, segment_value)
                    key = {
                        "experiment_id": self.settings["experiment_id"],
                        "metric_id": metric["metric_id"],
                        "segment": segment,
                        "segment_value": segment_value,
                        "look_at": look_at,
                    }
                    yield key, capped, arms, look_at == times[-1]


def experiments_of(experiments, metrics, exposures, events, as_of, segments=(), rules=None):
    """Each experiment, and the time of the latest row. A source's `events` have a `source`."""
    read = {m.get("source") or m.get("event_name", m["metric_id"]) for m in metrics}
    read |= {m.get("denominator_source") or m.get("denominator_event_name") for m in metrics}
    exposures = [row for row in exposures if row["exposed_at"] < as_of]
    events = [
        row
        for row in events
        if row["event_at"] < as_of and (row.get("source") or row["event_name"]) in read
    ]
    latest = max([row["exposed_at"] for row in exposures] + [row["event_at"] for row in events])
    inputs = (metrics, exposures, events, as_of, segments, rules or Rules())
    return [Experiment(settings, *inputs) for settings in experiments], latest


def tables(experiments, latest):
    """The rows of seqab_moments, and those of seqab_pair_moments."""
    pooled, pairs = [], []
    for experiment in experiments:
        control = experiment.settings["control_arm"]
        has_strata = literal_units.has_strata(experiment.settings, experiment.rules)
        for key, metric, arms, is_last in experiment.slices(latest):
            for arm, units in arms.items():
                row = key | {"arm": arm, "is_partial": key["look_at"] > experiment.as_of}
                row |= {"cap": metric.get("cap")} if "cap_percentile" in metric else {}
                row |= {"strata": len({stratum for stratum, _ in units})} if has_strata else {}
                pooled.append(summarise([value for _, value in units], metric) | row)
                for other in arms.keys() - {arm} if has_strata else ():
                    if control in (arm, other) or (is_last and key["segment"] == "all"):
                        is_open = partial(experiment.is_open, arms=(arm, other))
                        found = summarise_pair(units, arms[other], is_open, metric)
                        pairs.append(key | {"arm": arm, "other_arm": other} | found)
    return pooled, pairs


def moments(*inputs, **more):
    return tables(*experiments_of(*inputs, **more))[0]

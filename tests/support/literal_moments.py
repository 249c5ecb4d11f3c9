"""The time rules read word for word: every unit's value, from its events, at every look."""

import math
import statistics
from collections import defaultdict
from datetime import datetime, timedelta

PERIODS = {"hour": timedelta(hours=1), "day": timedelta(days=1), "week": timedelta(weeks=1)}


def look_after(time, look_every):
    start = time.replace(minute=0, second=0, microsecond=0)
    if look_every != "hour":
        start = start.replace(hour=0)
    if look_every == "week":
        start -= timedelta(days=start.weekday())
    return start + PERIODS[look_every]


def first_exposures(experiment, exposures, segments):
    """Each unit's first exposure, with `is_multi_arm`."""
    by_unit = defaultdict(list)
    for row in exposures:
        time = row["exposed_at"]
        is_started = experiment.get("started_at", time) <= time
        is_over = "ended_at" in experiment and time >= experiment["ended_at"]
        if row["experiment_id"] == experiment["experiment_id"] and is_started and not is_over:
            by_unit[row["unit_id"]].append(row)
    units = []
    for rows in by_unit.values():
        first = min(rows, key=lambda row: row["exposed_at"])
        tied = [row for row in rows if row["exposed_at"] == first["exposed_at"]]
        values = {name: min(row[name] or "(none)" for row in tied) for name in segments}
        is_multi_arm = len({row["arm"] for row in rows}) > 1
        units.append(first | values | {"all": "all", "is_multi_arm": is_multi_arm})
    return units


def window_end(unit, metric):
    hours = metric.get("delay_hours", 0) + metric["window_hours"]
    return unit["exposed_at"] + timedelta(hours=hours)


def looks(experiment, metrics, units, latest):
    every = experiment.get("look_every", "day")
    found = [look_after(min(unit["exposed_at"] for unit in units), every)]
    closes = [window_end(unit, m) for unit in units for m in metrics if "window_hours" in m]
    while found[-1] <= latest:
        if "ended_at" in experiment and found[-1] >= max([experiment["ended_at"], *closes]):
            break
        found.append(found[-1] + PERIODS[every])
    return found


def aggregate(events, name, aggregation, start, end):
    found = [e for e in events if e["event_name"] == name and start <= e["event_at"] < end]
    values = [
        e["event_value"] for e in found if e["event_value"] is not None and not e.get("is_bad")
    ]
    totals = {
        "conversion": bool(found),
        "count": len(found),
        "sum": math.fsum(values),
        "max": max(values, default=0),
    }
    return float(totals[aggregation])


def fraction(metric, events, start, end):
    name = metric.get("event_name", metric["metric_id"])
    aggregations = {metric.get("aggregation"), metric.get("denominator_aggregation")}
    if metric.get("denominator_event_name") == name and aggregations & {"sum", "max"}:
        events = [event for event in events if not event.get("is_bad")]
    x = aggregate(events, name, metric.get("aggregation", "conversion"), start, end)
    floor, cap = metric.get("floor", -math.inf), metric.get("cap", math.inf)
    if "denominator_event_name" not in metric:
        return float(min(max(x, floor), cap)), 1.0
    aggregation = metric.get("denominator_aggregation", "count")
    y = aggregate(events, metric["denominator_event_name"], aggregation, start, end)
    if x > cap > 0:
        return float(cap), y * cap / x
    if x < floor <= 0:
        return float(floor), y * floor / x
    return x, y


def unit_value(experiment, metric, unit, events, look_at, as_of):
    """(after exposure, before it), each (numerator, denominator); None if it does not count yet."""
    exposed_at = unit["exposed_at"]
    if "window_hours" in metric:
        end = window_end(unit, metric)
        counts = end <= look_at and end <= as_of
    else:
        cut, end = min(look_at, experiment.get("ended_at", look_at)), datetime.max
        events = [event for event in events if event["event_at"] < cut]
        counts = exposed_at < look_at
    if not counts:
        return None
    # An event that carries only a day is taken to be at the exposure's time of day.
    events = [
        event | {"event_at": datetime.combine(event["event_at"], exposed_at.time())}
        if event.get("is_day")
        else event
        for event in events
    ]
    start = exposed_at + timedelta(hours=metric.get("delay_hours", 0))
    before = exposed_at - timedelta(days=metric.get("cuped_days", 0))
    return fraction(metric, events, start, end), fraction(metric, events, before, exposed_at)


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
    mean, after = linearise([after for after, _ in values])
    pre_mean, before = linearise([before for _, before in values if "cuped_days" in metric])
    return {
        "units": len(values),
        "mean": mean,
        "variance": covariance(after, after),
        "covariate_mean": pre_mean,
        "covariate_variance": covariance(before, before),
        "covariance": covariance(after, before),
    }


def moments(experiments, metrics, exposures, events, as_of, segments=()):
    names = {metric.get("event_name", metric["metric_id"]) for metric in metrics}
    names |= {metric.get("denominator_event_name") for metric in metrics}
    exposures = [row for row in exposures if row["exposed_at"] < as_of]
    events = [row for row in events if row["event_at"] < as_of and row["event_name"] in names]
    latest = max([row["exposed_at"] for row in exposures] + [row["event_at"] for row in events])
    events_of = defaultdict(list)
    for event in events:
        events_of[event["unit_id"]].append(event)

    for experiment in experiments:
        seen = first_exposures(experiment, exposures, segments)
        units = [unit for unit in seen if not unit["is_multi_arm"]]
        groups = {(name, unit[name]) for unit in units for name in ("all", *segments)}
        slices = [(*group, arm) for group in groups for arm in {unit["arm"] for unit in units}]
        for look_at in looks(experiment, metrics, seen, latest):
            for metric in metrics:
                values = [
                    unit_value(experiment, metric, unit, events_of[unit["unit_id"]], look_at, as_of)
                    for unit in units
                ]
                for segment, segment_value, arm in slices:
                    counted = [
                        value
                        for unit, value in zip(units, values, strict=True)
                        if value and unit["arm"] == arm and unit[segment] == segment_value
                    ]
                    yield summarise(counted, metric) | {
                        "experiment_id": experiment["experiment_id"],
                        "metric_id": metric["metric_id"],
                        "segment": segment,
                        "segment_value": segment_value,
                        "arm": arm,
                        "look_at": look_at,
                        "is_partial": look_at > as_of,
                    }

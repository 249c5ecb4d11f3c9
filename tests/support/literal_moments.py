"""The time rules read word for word: every unit's value, from its events, at every look."""

import math
import statistics
from collections import defaultdict
from datetime import datetime, timedelta

from tests.support import literal_quantiles

PERIODS = {"hour": timedelta(hours=1), "day": timedelta(days=1), "week": timedelta(weeks=1)}


def look_after(time, look_every):
    start = time.replace(minute=0, second=0, microsecond=0)
    if look_every != "hour":
        start = start.replace(hour=0)
    if look_every == "week":
        start -= timedelta(days=start.weekday())
    return start + PERIODS[look_every]


def first_exposures(experiment, exposures, segments):
    """Each unit's first exposure, with `is_multi_arm` if it is left out for that."""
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
        if experiment.get("multi_arm") == "first":
            is_multi_arm = len({row["arm"] for row in tied}) > 1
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
    exposed_at = unit["exposed_at"]
    if before is not None:
        start, end = exposed_at - before, exposed_at
    else:
        start = exposed_at + timedelta(hours=metric.get("delay_hours", 0))
        end = window_end(unit, metric) if "window_hours" in metric else datetime.max
        cut = datetime.max if "window_hours" in metric else unit["ended_at"]
        events_in_time = [event for event in events if event["event_at"] < cut]
    # An event that carries only a day is taken to be at the exposure's time of day.
    found = [
        event
        for event in events_for(metric, side, events if before is not None else events_in_time)
        for time in [event["event_at"]]
        if start
        <= (datetime.combine(time, exposed_at.time()) if event.get("is_day") else time)
        < end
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
    unit = unit | {"ended_at": experiment.get("ended_at", datetime.max)}
    if "window_hours" in metric:
        cut = window_end(unit, metric)
        counts = cut <= look_at and cut <= as_of
    else:
        cut, counts = min(look_at, unit["ended_at"]), unit["exposed_at"] < look_at
    if not counts:
        return None
    events = [event for event in events if event["event_at"] < cut]
    before = timedelta(days=metric.get("cuped_days", 0))
    return fraction(metric, unit, events), fraction(metric, unit, events if before else [], before)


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


def moments(experiments, metrics, exposures, events, as_of, segments=()):
    """A source's rows are `events` with a `source`, and perhaps an id for each unit type."""
    read = {m.get("source") or m.get("event_name", m["metric_id"]) for m in metrics}
    read |= {m.get("denominator_source") or m.get("denominator_event_name") for m in metrics}
    exposures = [row for row in exposures if row["exposed_at"] < as_of]
    events = [
        row
        for row in events
        if row["event_at"] < as_of and (row.get("source") or row["event_name"]) in read
    ]
    latest = max([row["exposed_at"] for row in exposures] + [row["event_at"] for row in events])

    for experiment in experiments:
        events_of = defaultdict(list)
        for event in events:
            events_of[event.get(experiment.get("unit_type"), event.get("unit_id"))].append(event)
        seen = first_exposures(experiment, exposures, segments)
        units = [unit for unit in seen if not unit["is_multi_arm"]]
        groups = {(name, unit[name]) for unit in units for name in ("all", *segments)}
        slices = [(*group, arm) for group in groups for arm in {unit["arm"] for unit in units}]
        times = looks(experiment, metrics, seen, latest)
        for metric in with_earlier_steps(metrics):
            history = [
                [
                    unit_value(experiment, metric, unit, events_of[unit["unit_id"]], look_at, as_of)
                    for unit in units
                ]
                for look_at in times
            ]
            capped = with_percentile_cap(metric, history[-1])
            for look_at, values in zip(times, history, strict=True):
                for segment, segment_value, arm in slices:
                    counted = [
                        value
                        for unit, value in zip(units, values, strict=True)
                        if value and unit["arm"] == arm and unit[segment] == segment_value
                    ]
                    yield (
                        summarise(counted, capped)
                        | {
                            "experiment_id": experiment["experiment_id"],
                            "metric_id": metric["metric_id"],
                            "segment": segment,
                            "segment_value": segment_value,
                            "arm": arm,
                            "look_at": look_at,
                            "is_partial": look_at > as_of,
                        }
                        | ({"cap": capped.get("cap")} if "cap_percentile" in metric else {})
                    )

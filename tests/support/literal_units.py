"""Who is in an experiment, and whose events are whose, read word for word."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime, timedelta


@dataclass
class Rules:
    """The rows of the optional inputs. A link has a column for each unit type."""

    arms: list = field(default_factory=list)
    exclusions: list = field(default_factory=list)
    links: list = field(default_factory=list)
    attributes: list = field(default_factory=list)

    def exclusions_of(self, experiment):
        return [
            row
            for row in self.exclusions
            if all(row.get(x) in (None, experiment.get(x)) for x in ("experiment_id", "unit_type"))
        ]


def end_of(experiment):
    return min(experiment.get(name, datetime.max) for name in ("ended_at", "cutoff_at"))


def phases(experiment, rules):
    """Each phase's start and its weights, which are None if it has no row."""
    weights = {datetime.min: None}
    for row in (x for x in rules.arms if x["experiment_id"] == experiment["experiment_id"]):
        start = row.get("starts_at") or datetime.min
        weights[start] = (weights.get(start) or {}) | {row["arm"]: row["weight"]}
    starts = sorted(weights)
    return [
        (start, weights[start])
        for start, until in zip(starts, [*starts[1:], datetime.max], strict=True)
        if until > experiment.get("started_at", datetime.min) and start < end_of(experiment)
    ]


def has_strata(experiment, rules):
    return experiment.get("strata", "phase") != "phase" or len(phases(experiment, rules)) > 1


def stratum_of(experiment, starts, time):
    phase = max(1, sum(start <= time for start in starts))
    period = {"phase": (), "day": (time.date(),), "hour": (time.date(), time.hour)}
    return phase, *period[experiment.get("strata", "phase")]


def attribute(rules, name, unit):
    values = [
        row[name]
        for row in rules.attributes
        if row["unit_id"] == unit["unit_id"] and row[name] is not None
        if (row["valid_from"] or datetime.min) <= unit["exposed_at"]
        if unit["exposed_at"] < (row["valid_to"] or datetime.max)
    ]
    return min(values, default="(none)")


def first_exposures(experiment, exposures, segments, rules=None):
    """Each unit's first exposure, with why it is `left_out`. Erased units are not there."""
    rules, by_unit, earlier = rules or Rules(), defaultdict(list), set()
    for row in (row for row in exposures if row["experiment_id"] == experiment["experiment_id"]):
        if row["exposed_at"] < experiment.get("started_at", datetime.min):
            earlier.add(row["unit_id"])
        elif row["exposed_at"] < end_of(experiment):
            by_unit[row["unit_id"]].append(row)
    listed, starts = rules.exclusions_of(experiment), [x for x, _ in phases(experiment, rules)]
    excluded = {row.get("unit_id") for row in listed}
    erased = {row.get("unit_id") for row in listed if row.get("erase")}

    units = []
    for unit_id, rows in by_unit.items():
        first = min(rows, key=lambda row: (row["exposed_at"], row["arm"]))
        tied = [row for row in rows if row["exposed_at"] == first["exposed_at"]]
        values = {
            name: min(row[name] or "(none)" for row in tied)
            if name in first
            else attribute(rules, name, first)
            for name in segments
        }
        seen = tied if experiment.get("multi_arm") == "first" else rows
        reasons = {
            "excluded": unit_id in excluded,
            "earlier": unit_id in earlier and experiment.get("earlier_units") == "drop",
            "multi_arm": len({row["arm"] for row in seen}) > 1,
        }
        left_out = next((reason for reason, applies in reasons.items() if applies), None)
        facts = {
            "all": "all",
            "left_out": left_out,
            "is_multi_arm": left_out == "multi_arm",
            "has_first_arm": len({row["arm"] for row in tied}) == 1,
            "is_earlier": unit_id in earlier,
            "stratum": stratum_of(experiment, starts, first["exposed_at"]),
        }
        units += [first | values | facts] * (unit_id not in erased)
    return units


def linked_id(event, unit_type, links):
    """Links with a time come first, as the tests' projects list them."""
    time = event["event_at"]
    if event.get("is_day"):
        time = datetime.combine(time, datetime.max.time())
    timed, untimed = [], set()
    for link in (link for link in links if link.get(unit_type) is not None):
        others = link.keys() - {unit_type, "linked_at"}
        if any(event.get(name) is not None and event[name] == link[name] for name in others):
            if "linked_at" in link:
                timed.append((link["linked_at"], link[unit_type]))
            else:
                untimed.add(link[unit_type])
    before = [at for at, _ in timed if at <= time]
    after = [at for at, _ in timed if at <= time + timedelta(hours=1)]
    if after:
        return min(unit for at, unit in timed if at == (max(before) if before else min(after)))
    return untimed.pop() if len(untimed) == 1 else None


def events_by_unit(experiment, events, rules, as_of):
    """A source's rows have an id for each of its unit types, or else a `unit_id` for all."""
    found, unit_type = defaultdict(list), experiment.get("unit_type")
    links = [link for link in rules.links if link.get("linked_at", datetime.min) < as_of]
    for event in events:
        unit = event.get(unit_type, event.get("unit_id"))
        found[linked_id(event, unit_type, links) if unit is None else unit].append(event)
    return found


def is_in_excluded_time(event, times):
    last = event["event_at"]
    if event.get("is_day"):
        last = datetime.combine(last, datetime.max.time())
    return any(
        (row.get("starts_at") or datetime.min) <= last
        and event["event_at"] < (row.get("ends_at") or datetime.max)
        for row in times
    )

"""The inputs of test_text_files.py: ordinary data that once gave a plausible wrong number."""

import random
from datetime import datetime, timedelta

from tests.ordinary_data.days import add_spend
from tests.support.cases import EXPOSED, LATER, Cases

# A form of day: how it is written, and the metric's event_precision.
DAYS = {
    "dates": (lambda day, _: f"{day:%Y-%m-%d}", None),
    "slashed_dates": (lambda day, _: f" {day.year}/{day.month}/{day.day}", None),
    "midnights": (lambda day, _: f"{day:%Y-%m-%d}T00:00:00Z", None),
    "declared_days": (lambda day, unit: str(day + timedelta(hours=unit % 24)), "day"),
    "exact_dates": (lambda day, _: f"{day:%Y-%m-%d}", "exact"),
    "dates_among_times": (
        lambda day, unit: str(day + timedelta(hours=11) if unit % 3 else day.date()),
        None,
    ),
    "mostly_midnights": (lambda day, unit: str(day + timedelta(hours=unit == 0)), None),
}
# A way to write a time, and the minute after EXPOSED, at 10:00 UTC, that it stands for.
TIMES = {
    "2026/03/03 10:30": 30,
    "2026-03-03 09:30 PM": 690,
    "2026/3/3 1:05:59.5\u202fpm": 185,
    "2026.03.03, 12:10 p.m.": 130,
    "2026-03-04 12:10 AM": 850,
    "2026-3-3 9:30-02:00": 90,
    "2026/03/03 11:45:00 PM +0530": 495,
    "2026/03/03T10:07 UTC": 7,
}
BAD_TIMES = ["03/02/2026", "2026/02/30 10:00", "2026-03-03 13:30 PM", "2026/13/01", "soon"]


def per_order(name, **columns):
    return {"event_name": name, "aggregation": "sum", "denominator_event_name": name} | columns


def add_ratios(cases):
    clips = {"capped": {"cap": 100}, "floored": {"floor": 5}, "under_0": {"cap": -1}}
    cases.experiment("baskets", {name: per_order("basket", **clip) for name, clip in clips.items()})
    for arm in "ab":
        buyers = cases.units("baskets", arm, 1000)[:200]
        for number, unit in enumerate(buyers):
            orders = 10 if arm == "b" and number < 40 else 1 + number % 2
            cases.events([unit] * orders, "basket", value=20)
    cases.experiment("refunds", {"refunds": per_order("refund", floor=-40)})
    for arm in "ab":
        first, second = cases.units("refunds", arm, 2)
        cases.events([first] * 4, "refund", value=-20)
        cases.events([second], "refund", value=50)


def add_split(cases, name, groups, **settings):
    """Each group is its time, device, rate of conversion, and units by arm."""
    cases.experiment(name, {"order": {}}, **settings)
    for time, device, rate, counts in groups:
        for arm, number in zip("abc", counts, strict=False):
            units = cases.units(name, arm, number, time, device=device)
            cases.events(units[: round(rate * number)], "order", time + timedelta(minutes=5))


def add_splits(cases):
    even = {"a": 50, "b": 50}
    devices = [(EXPOSED, "phone", 0.1, (1400, 600)), (EXPOSED, "desktop", 0.5, (600, 1400))]
    add_split(cases, "by_device", devices, weights=even)
    add_split(cases, "by_device_warned", devices, weights=even, split_checks="warn")
    add_split(cases, "by_device_bandit", devices, allocation="adaptive")
    one_odd = [(EXPOSED, name, 0.2, (500, 500, 500)) for name in ("phone", "desktop")]
    add_split(cases, "one_device", [*one_odd, (EXPOSED, "tv", 0.2, (300, 300, 60))])

    def daily(*counts, rates=None):
        days = zip(rates or [0.2] * len(counts), counts, strict=True)
        return [(EXPOSED + timedelta(days=i), "phone", *day) for i, day in enumerate(days)]

    add_split(cases, "by_day", daily((1800, 200), (1000, 1000), rates=(0.1, 0.5)))
    add_split(cases, "late_change", daily(*[(200, 200)] * 5, *[(260, 140)] * 3), weights=even)
    add_split(cases, "ramp", daily((90, 10), (450, 50), (1800, 200)), weights={"a": 9, "b": 1})
    add_split(cases, "third_arm_added", daily((600, 600, 0), (400, 400, 400)))
    paused = daily((400, 400, 400), (600, 600, 0))
    add_split(cases, "third_arm_paused", paused, weights=even | {"c": 0})
    add_split(cases, "never_started", daily((500, 500)), weights=even | {"c": 0})
    steered = daily((500, 500))
    add_split(cases, "paused_bandit", steered, weights=even | {"c": 0}, allocation="adaptive")


def add_rates(cases):
    """An experiment's metric, and its units and buyers in each arm."""
    for name, metric, arms in [
        ("broken", {}, [(1000, 100), (1000, 0)]),
        ("broken_count", {"aggregation": "count"}, [(1000, 100), (1500, 0)]),
        ("none_against_all", {}, [(1000, 0), (1000, 1000)]),
        ("nobody", {}, [(200, 0), (200, 0)]),
        ("rare_count", {"aggregation": "count"}, [(2000, 20), (2000, 2)]),
        ("tripled", {}, [(9000, 9), (1000, 3)]),
        ("pooled", {}, [(1002, 501), (998, 948)]),
    ]:
        cases.experiment(name, {name: metric})
        for arm, (units, buyers) in zip("ab", arms, strict=True):
            cases.events(cases.units(name, arm, units)[:buyers], name)


def add_orders(cases, name, values, times=()):
    """400 units. The first have an order with each of `values`, the next one at each of `times`."""
    kinds = {"conversion": {}, "sum": {"aggregation": "sum"}, "per_order": per_order(name)}
    cases.experiment(name, {f"{name}_{k}": {"event_name": name} | v for k, v in kinds.items()})
    units = [cases.units(name, arm, 1) for arm in "ab" * 200]
    orders = [(LATER, value) for value in values] + [(time, 10) for time in times]
    for unit, (time, value) in zip(units, orders, strict=False):
        cases.events(unit, name, time, value)


def add_bad_rows(cases):
    add_orders(cases, "thousands", ["1,744.00"] * 100 + [10] * 96)
    add_orders(cases, "commas", ["87,20"] * 196)
    add_orders(cases, "a_tenth", ["n/a"] * 20 + [10] * 180)
    add_orders(cases, "nine", ["$5"] * 9 + [10] * 11)
    add_orders(cases, "empty", ["", " ", None] * 50 + [10] * 50, [""] * 50)
    add_orders(cases, "us_times", [], ["03/02/2026"] * 196)
    add_orders(cases, "both_kinds", ["x"] * 12 + [10] * 176, BAD_TIMES[1:] * 3)
    add_orders(cases, "long_history", [10] * 20, ["?"] * 10 + [datetime(2025, 1, 1, 9)] * 300)
    add_orders(cases, "zeros", [0] * 300 + [1] * 100)
    add_orders(cases, "words", ["FALSE"] * 300 + ["TRUE"] * 100)

    cases.experiment("us_exposures", {"order": {}})
    for arm in "ab":
        cases.units("us_exposures", arm, 100, "03/02/2026")
    cases.experiment("missing_arm", {"order": {}})
    cases.experiment("named_none", {"order": {}}, weights={"a": 1, "none": 1})
    for name, arms in {"missing_arm": ["a", "b", "NA"], "named_none": ["a", "none"]}.items():
        for arm in arms:
            cases.units(name, arm, 150)

    cases.experiment("us_summaries", {"order": {}})
    cases.inputs["summaries"] += [
        {"experiment_id": "us_summaries", "metric_id": "order", "arm": arm, "units": 100 * day}
        | {"look_at": f"2026-03-{day:02}", "mean": "0,5" if day > 5 else "0.5", "variance": 0.25}
        for arm in "ab"
        for day in range(1, 11)
    ]


def add_summaries(cases, name, metric, counts, means=(10, 10), first_day=1):
    """`counts` has both arms' units at each look."""
    cases.inputs["summaries"] += [
        {"experiment_id": name, "metric_id": metric, "arm": arm, "units": units}
        | {"look_at": f"2026-03-{day:02}", "mean": str(mean), "variance": 1.0}
        for day, arms in enumerate(counts, start=first_day)
        for arm, units, mean in zip("ab", arms, means, strict=True)
    ]


def add_totals(cases):
    for name, last in {"totals_change": (2800, 1200), "totals_fall": (1700, 1200)}.items():
        cases.experiment(name, {"order": {}})
        add_summaries(cases, name, "order", [(1800, 200), last])


def add_other_methods(cases):
    """A family that grows at a look with z = 11.2, and a covariate that is nearly the value."""
    settings = {"method": "group_sequential", "planned_units": 2000}
    cases.experiment("family", {"first": {}, "second": {}}, **settings)
    counts = [(units, units) for units in (250, 500, 750, 950, 1000, 1100, 2000)]
    add_summaries(cases, "family", "first", counts[:4])
    add_summaries(cases, "family", "first", counts[4:], (10, 10.5), first_day=5)
    add_summaries(cases, "family", "second", counts[4:], first_day=5)

    cases.experiment("msprt", {"steady": {"aggregation": "sum", "cuped_days": 7}}, method="msprt")
    rng = random.Random(0)
    for arm in "ab" * 200:
        unit, before = cases.units("msprt", arm, 1), rng.gauss(10, 3)
        cases.events(unit, "steady", EXPOSED - timedelta(days=1), before)
        cases.events(unit, "steady", value=before + rng.gauss(0, 0.3) + 3 * (arm == "b"))


def add_times(cases):
    """Each metric's window is the one minute in which its event must fall."""
    windows = {
        f"minute_{minute}": {"delay_hours": minute / 60, "window_hours": 1 / 60}
        for minute in TIMES.values()
    }
    cases.experiment("times", windows, started_at="2026/3/3 9:00 AM")
    units = cases.units("times", "a", 1, "2026/03/03 10:00 am") + cases.units("times", "b", 1)
    for text, minute in TIMES.items():
        cases.events(units, f"minute_{minute}", text)


def tables():
    cases = Cases()
    for name, (write, precision) in DAYS.items():
        add_spend(cases, name, write, event_precision=precision)
    cases.experiment("few_midnights", {"few_midnights": {}})
    for arm, number in {"a": 50, "b": 49}.items():
        cases.events(cases.units("few_midnights", arm, number), "few_midnights", "2026-03-03 00:00")
    for add in (
        add_ratios,
        add_splits,
        add_rates,
        add_bad_rows,
        add_totals,
        add_other_methods,
        add_times,
    ):
        add(cases)
    return cases.tables(exposures=["exposed_at"], events=["event_at", "event_value"])

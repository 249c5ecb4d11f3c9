"""Small random inputs that hold every awkward case of the time rules."""

import random
from datetime import datetime, timedelta

START = datetime(2026, 3, 2)
AS_OF = datetime(2026, 3, 19, 13, 30)
QUIET_DAYS = (5, 6)
HOUR, DAY = timedelta(hours=1), timedelta(days=1)

EXPERIMENTS = [
    {"experiment_id": "daily", "control_arm": "a", "min_units": 15, "rho_squared": 0.05},
    {
        "experiment_id": "ended",
        "control_arm": "a",
        "started_at": START + 2 * DAY,
        "ended_at": START + 9 * DAY + 6 * HOUR,
        "min_units": 10,
        "alpha": 0.2,
        "correction": "holm",
        "planned_units": 300,
    },
    {
        "experiment_id": "weekly",
        "control_arm": "b",
        "look_every": "week",
        "min_units": 10,
        "variance_guard": False,
        "correction": "by",
    },
    {
        "experiment_id": "hourly",
        "control_arm": "a",
        "look_every": "hour",
        "started_at": START + 16 * DAY,
        "min_units": 3,
        "correction": "bonferroni",
    },
]
ARMS = {"daily": "aabc", "ended": "aaab", "weekly": "ab", "hourly": "ab"}

PLAIN_METRICS = [
    {"metric_id": "order"},
    {"metric_id": "visits", "event_name": "visit", "aggregation": "count"},
    {"metric_id": "revenue", "event_name": "order", "aggregation": "sum"},
]
REVENUE = {"event_name": "order", "aggregation": "sum"}
LARGEST = {"event_name": "order", "aggregation": "max"}
PER_ORDER = REVENUE | {"denominator_event_name": "order"}
RICH_METRICS = [
    {"metric_id": "visits", "event_name": "visit", "aggregation": "count", "cuped_days": 3},
    {"metric_id": "retained", "event_name": "visit", "delay_hours": 24, "window_hours": 48},
    {"metric_id": "delayed", "event_name": "order", "aggregation": "count", "delay_hours": 6},
    {"metric_id": "clipped", "floor": 2, "cap": 150} | REVENUE,
    {"metric_id": "basket"} | PER_ORDER,
    {"metric_id": "clipped_basket", "floor": -20, "cap": 60} | PER_ORDER,
    {"metric_id": "adjusted", "cap": 200, "window_hours": 72, "cuped_days": 4} | REVENUE,
    {"metric_id": "adjusted_basket", "cap": 500, "cuped_days": 4, "window_hours": 96} | PER_ORDER,
    {
        "metric_id": "orders_per_visitor",
        "event_name": "order",
        "aggregation": "count",
        "denominator_event_name": "visit",
        "denominator_aggregation": "conversion",
        "cuped_days": 2.5,
    },
    # The delay leaves some units with only a refund.
    {"metric_id": "largest", "delay_hours": 6, "cuped_days": 3} | LARGEST,
    {"metric_id": "over_largest", "denominator_aggregation": "max"} | PER_ORDER,
]


def moment(rng, days=20):
    """Often exactly on an hour or midnight, so that times fall on looks and window edges."""
    day = rng.choice([day for day in range(-4, days) if day not in QUIET_DAYS])
    within = rng.choice([0, 6 * 3600, rng.randrange(24) * 3600, rng.uniform(0, 86400)])
    return START + day * DAY + timedelta(seconds=within)


def generate(seed, units=260):
    rng = random.Random(seed)
    exposures, events = [], []
    for unit in range(units):
        keenness = rng.uniform(0.1, 2)
        for experiment, arms in ARMS.items():
            arm, first = rng.choice(arms), max(moment(rng), START)
            if experiment == "daily" and arm == "b":
                keenness = 2 + 2 * keenness
            for time in [first, first, first + 3 * DAY][: rng.choice([0, 1, 1, 1, 2, 3])]:
                exposures.append(
                    {
                        "experiment_id": experiment,
                        "unit_id": unit,
                        "arm": arm if rng.random() < 0.95 else rng.choice(arms),
                        "exposed_at": time,
                        "country": rng.choice(["fr", "fr", "jp", None]),
                    }
                )
            if rng.random() < 0.1:
                events.append(event(unit, "order", first + rng.choice([0, 24, 72]) * HOUR, 9.5))
        for _ in range(int(rng.expovariate(1) * 6 * keenness)):
            events.append(event(unit, rng.choice(["visit", "visit", "other"]), moment(rng), None))
        for _ in range(int(rng.expovariate(1) * 3 * keenness)):
            time, price = moment(rng), round(rng.lognormvariate(3, 2), 2)
            events.append(event(unit, "order", time, price))
            if rng.random() < 0.15:
                events.append(event(unit, "order", time + rng.choice([0, 30]) * HOUR, -price))
    rng.shuffle(exposures)
    rng.shuffle(events)
    return exposures, events


def untidy(events, seed):
    """Visits that carry only a day, and orders with a few bad values and loosely written times."""
    rng = random.Random(seed)
    for row in events:
        if row["event_name"] == "visit":
            midnight = datetime.combine(row["event_at"], datetime.min.time())
            yield row | {"event_at": midnight, "is_day": True}
        else:
            yield row | {"is_bad": rng.random() < 0.05, "is_loose": rng.random() < 0.05}


def as_text(row):
    """One of those events as a file would hold it."""
    time, value = row["event_at"], row["event_value"]
    form = "%Y/%m/%d %I:%M:%S.%f %p" if row.get("is_loose") else "%Y-%m-%d %H:%M:%S.%f"
    return event(
        row["unit_id"],
        row["event_name"],
        time.strftime("%Y-%m-%d" if row.get("is_day") else form),
        "1,744.00" if row.get("is_bad") else None if value is None else str(value),
    )


def event(unit, name, time, value):
    return {"unit_id": unit, "event_name": name, "event_at": time, "event_value": value}


def without_restarts(exposures):
    """No unit is exposed both before and after its start. Older releases got CUPED wrong there."""
    starts = {row["experiment_id"]: row.get("started_at", START) for row in EXPERIMENTS}
    return [row for row in exposures if row["exposed_at"] >= starts[row["experiment_id"]]]

"""A shop's year: its rows and its configuration, and the faults that befall them."""

from collections import defaultdict
from datetime import datetime, timedelta

from tests.support.literal_units import Rules
from tests.support.wide_shop import Filter

START, DAY, HOUR = datetime(2025, 3, 3), timedelta(days=1), timedelta(hours=1)
PAID = Filter("status = 'paid'", lambda row: row["status"] == "paid")
SPEND = {"source": "orders", "filter": PAID, "aggregation": "sum", "value_column": "amount"}
VISITS = {"metric_id": "visits", "event_name": "visit", "aggregation": "count", "cap": 9}
REVENUE = {"metric_id": "revenue", "cap": 200, "cuped_days": 3} | SPEND
ONE_OF = [
    {"metric_id": "retained", "event_name": "visit", "delay_hours": 24, "window_hours": 48},
    {"metric_id": "days", "event_name": "visit", "aggregation": "active_days"},
    {"metric_id": "capped", "cap_percentile": 0.9} | SPEND,
    {"metric_id": "early", "window_hours": 72, "cuped_days": 2} | SPEND,
    {"metric_id": "bought", "source": "orders", "after_metric": "visits"},
]
VISITED = {"metric_id": "visited", "event_name": "visit"}
# An experiment draws one of each.
WAYS = [
    [{}, {}, {"strata": "day"}],
    [{}, {}, {"activation_metric": "visited"}],
    [{"unit_type": "user"}, {"unit_type": "user"}, {"unit_type": "device"}],
    [{}, {"earlier_units": "drop"}],
]
SEASON_DAYS = 46


def midnight(time):
    return datetime.combine(time, datetime.min.time())


def names_read(metric):
    name = metric.get("source") or metric["event_name"]
    return {name, "visit"} if "after_metric" in metric else {name}


class World:
    """A row has the `name` of its experiment, event or source, a time `at`, and when it `arrives`.

    `faults` has the kinds of fault that have touched each name and day.
    """

    def __init__(self, rng):
        self.rng, self.rows, self.experiments = rng, [], {}
        self.metrics = {row["metric_id"]: row for row in (VISITS, REVENUE, rng.choice(ONE_OF))}
        self.metrics["visited"] = VISITED | rng.choice([{}, {"window_hours": 48}])
        self.rules = Rules()
        self.lookback, self.purged_until = 3, defaultdict(lambda: datetime.min)
        self.faults, self.undo = defaultdict(set), []

    def start_season(self, start):
        """Two experiments that overlap, with units of their own."""
        rng, first_unit = self.rng, len(self.rows)
        self.season, self.units = start, range(first_unit, first_unit + 260)
        self.running = [f"{kind}_{start:%j}" for kind in ("first", "second")]
        for name, delay in zip(self.running, (0, rng.randrange(3, 9)), strict=True):
            begins, days = start + delay * DAY, rng.randrange(9, 15)
            self.experiments[name] = {"experiment_id": name, "control_arm": "a"} | rng.choice(
                [
                    {},
                    {"started_at": begins},
                    {"started_at": begins, "ended_at": begins + days * DAY},
                ]
            )
            for ways in WAYS:
                self.experiments[name] |= rng.choice(ways)
            if start == START and "ended_at" not in self.experiments[name]:
                # A year of looks for every stratum would take most of the life's time.
                self.experiments[name].pop("strata", None)
            if "started_at" in self.experiments[name]:
                for unit in rng.sample(self.units, rng.choice([0, 60])):
                    self._add(name, unit, begins - rng.uniform(0, 2) * DAY, arm=rng.choice("ab"))
            for unit in self.units:
                arm, at = rng.choice("ab"), begins + rng.uniform(0, days) * DAY
                self._add(name, unit, at, arm=arm)
                if rng.random() < 0.15:
                    self._add(name, unit, at + rng.uniform(0, 7) * DAY, arm=rng.choice("ab"))
        for unit in self.units:
            for device in [unit, rng.choice(self.units)][: rng.choice([0, 1, 1, 1, 2])]:
                at = start + rng.uniform(-9, 15) * DAY
                self.rules.links.append({"user": unit, "device": device, "linked_at": at})
            at = start + rng.uniform(0, 15) * DAY
            self.rules.attributes += [
                {"unit_id": unit, "plan": "free", "valid_from": None, "valid_to": at},
                {"unit_id": unit, "plan": "paid", "valid_from": at, "valid_to": None},
            ]
        for name in ("visit", "orders"):
            self.touch("quiet months", [{"name": name, "at": start + (SEASON_DAYS - 5) * DAY}])
        for _ in range(26 * SEASON_DAYS):
            for name in ("visit", "orders"):
                self._event(name, start + rng.uniform(-5, SEASON_DAYS - 5) * DAY)

    def _event(self, name, at, **more):
        order = {
            "amount": self.rng.randrange(4, 400) / 4,
            "status": self.rng.choice(["paid"] * 4 + ["void"]),
        }
        self._add(
            name, self.rng.choice(self.units), at, **(order if name == "orders" else {}), **more
        )

    def _add(self, name, unit, at, **more):
        arrives = at + self.rng.choice([0, 0, 0, 20]) * HOUR
        self.rows.append({"name": name, "unit_id": unit, "at": at, "arrives": arrives} | more)

    @staticmethod
    def table_of(name):
        return {"visit": "events", "orders": "orders"}.get(name, "exposures")

    def arrived(self, now):
        """The rows that the inputs hold now, and those that were purged from them."""
        return [row for row in self.rows if row["arrives"] < now]

    def is_purged(self, row):
        return row["at"] < self.purged_until[self.table_of(row["name"])]

    def touch(self, kind, rows):
        for row in rows:
            self.faults[row["name"], row["at"].date()].add(kind)

    def _changeable(self, now, names):
        """Old rows of this season, but for the oldest day, on which a fall reads as a purge."""
        rows = [r for r in self.arrived(now) if r["name"] in names and not self.is_purged(r)]
        oldest = {
            name: min(
                (r["at"] for r in rows if r["name"] == name and r["unit_id"] in self.units),
                default=now,
            )
            for name in names
        }
        return [
            row
            for row in rows
            if row["unit_id"] in self.units and oldest[row["name"]].date() < row["at"].date()
        ]

    def late_rows(self, now):
        name = self.rng.choice(["visit", "orders", *self.running])
        known = len(self.rows)
        if models := self._changeable(now, [name]):
            for model in self.rng.choices(models, k=self.rng.choice([1, 3, 40])):
                late = {"unit_id": self.rng.choice(self.units), "arrives": now - HOUR}
                self.rows.append(model | late)
        self.touch("change", self.rows[known:])

    def backfill(self, now):
        rows = self._changeable(now, ["orders"])
        rows = self.rng.sample(rows, min(len(rows), self.rng.choice([1, 30])))
        change = self.rng.choice(
            [{"amount": 77.25}, {"status": "void"}, {"unit_id": self.units[0]}]
        )
        for row in rows:
            row.update(change)
        self.touch("change", rows)

    def erasure(self, now):
        rows = self._changeable(now, ["visit", "orders", *self.running])
        people = set(self.rng.sample(self.units, self.rng.choice([1, 1, 25])))
        erased = {id(row): row for row in rows if row["unit_id"] in people}
        self.rows = [row for row in self.rows if id(row) not in erased]
        self.touch("erasure", erased.values())

    def purge(self, until):
        for table in self.rng.choice(
            [["exposures", "events", "orders"]] * 2 + [["events"], ["orders"]]
        ):
            self.purged_until[table] = max(self.purged_until[table], until)
        self.touch("purge", filter(self.is_purged, self.rows))

    def _set(self, place, key, value, is_mistake):
        """A mistake is undone later."""
        if is_mistake:
            self.undo.append((place, key, place[key]))
        place.pop(key) if value is None else place.update({key: value})

    def edit(self, now):
        name = self.rng.choice(self.running)
        experiment = self.experiments[name]
        end = max(midnight(now) + self.rng.randrange(-6, 5) * DAY, self.season + 11 * DAY)
        metric = self.metrics[self.rng.choice(["visits", "revenue"])]
        place, key, change = self.rng.choice(
            [
                (self.experiments, name, {"ended_at": end}),
                (self.experiments, name, {"ended_at": end}),
                (self.experiments, name, {"cutoff_at": end + 9 * HOUR}),
                (
                    self.experiments,
                    name,
                    {"look_every": "day" if "look_every" in experiment else "week"},
                ),
                (self.metrics, metric["metric_id"], {"cap": metric["cap"] + 1}),
                (self.metrics, "revenue", {"cuped_days": self.rng.choice([2, 4])}),
            ]
        )
        self._set(place, key, place[key] | change, is_mistake=False)

    def ramp(self, now):
        start = self.season + self.rng.random() * (now - self.season)
        row = {"experiment_id": self.rng.choice(self.running), "weight": 1, "starts_at": start}
        self.rules.arms += [row | {"arm": arm} for arm in "ab"]

    def outage(self, now):
        start = now - self.rng.uniform(0, 6) * DAY
        times = {"starts_at": start, "ends_at": start + self.rng.choice([5, 30]) * HOUR}
        self.rules.exclusions.append(times)

    def bots(self, frozen):
        """A new list for each experiment that would heed one. Its erasures stay."""
        for name in (name for name in self.running if name not in frozen):
            self.rules.exclusions = [
                row
                for row in self.rules.exclusions
                if row.get("experiment_id") != name or row["erase"]
            ] + [
                {"experiment_id": name, "unit_id": unit, "erase": self.rng.random() < 0.2}
                for unit in self.rng.sample(self.units, 15)
            ]

    def typo(self, now):
        name = self.rng.choice(self.running)
        place, key, change = self.rng.choice(
            [
                (self.metrics, "revenue", {"aggregation": "summ"}),
                (self.metrics, "visits", {"event_name": "vist"}),
                (self.experiments, name, {"control_arm": "A"}),
                (self.experiments, name, {"started_at": self.season + 8 * DAY}),
            ]
        )
        self._set(place, key, place[key] | change, is_mistake=True)

    def removal(self, now):
        place, key = self.rng.choice(
            [(self.metrics, "revenue"), (self.experiments, self.running[0])]
        )
        self._set(place, key, None, is_mistake=True)

    def mend(self):
        while self.undo:
            place, key, value = self.undo.pop()
            place[key] = value

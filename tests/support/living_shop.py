"""A project whose rows arrive day by day, some of them late, and are purged behind it."""

import random
from collections import Counter
from datetime import timedelta

from tests.support import literal_moments, random_shop, wide_shop
from tests.support.compare import assert_same_rows
from tests.support.project import ENGINE, ROOT, Project
from tests.support.random_shop import DAY, EXPERIMENTS, PLAIN_METRICS, RICH_METRICS, START

LOOKBACK = 3 * DAY
UP_TO_MOMENTS = ("run", "--select", "+seqab_state_ledger")
STATE_TABLES = sorted(path.stem for path in ROOT.glob("models/state/**/seqab_state_*.sql"))
AUDIT_CODES = {"late_rows", "rows_removed", "rows_vanished", "raw_rows_gone"}
AUDIT_CODES |= {"events_start_late", "events_stop_early"}
DAILY, ENDED, WEEKLY, HOURLY = EXPERIMENTS
RICH = {metric["metric_id"]: metric for metric in RICH_METRICS}


def as_released(moments):
    return {name: x for name, x in moments.items() if not name.endswith("denominator_units")}


class Shop:
    def __init__(self, folder, is_untidy=False, units=200, has_sources=False):
        rng = random.Random(3)
        exposures, events = random_shop.generate(seed=3, units=units)
        events = list(random_shop.untidy(events, seed=3)) if is_untidy else events
        self.as_written = random_shop.as_text if is_untidy else dict
        # Units that come back once their first exposure has settled, in either arm.
        exposures += [
            row
            | {"arm": rng.choice("ab"), "exposed_at": row["exposed_at"] + rng.uniform(4, 12) * DAY}
            for row in rng.sample(exposures, units)
        ]
        source_rows = wide_shop.generate(seed=3, units=units) if has_sources else []
        self.exposures, self.events, self.source_rows = (
            [row | {"lateness": rng.choice([0, 0, rng.random()]) * LOOKBACK} for row in rows]
            for rows in (exposures, events, source_rows)
        )
        self.project = Project(folder, seqab_incremental=True, seqab_segments=["country"])
        self.experiments = [DAILY, ENDED, HOURLY]
        self.metrics = [*PLAIN_METRICS, RICH["retained"], RICH["clipped"]]
        self.last_as_of = self.exposure_format = None

    def read_through_models(self):
        """dbt checks a ref, unlike a source, against what it saw as it parsed."""
        for name in ("exposures", "events"):
            self.project.write(
                f"models/{name}.sql", f"select * from {{{{ source('raw', '{name}') }}}}"
            )
            self.project.vars[f"seqab_{name}"] = f"{{{{ ref('{name}') }}}}"
        return self

    def arrived(self, rows, column, since=START - 99 * DAY):
        return [
            {name: value for name, value in row.items() if name != "lateness"}
            for row in rows
            if row[column] >= since and row[column] + row["lateness"] < self.project.as_of
        ]

    def load(self, day, purge=False, without=None):
        self.project.as_of = START + timedelta(days=day)
        since = [(self.last_as_of - LOOKBACK).replace(hour=0, minute=0)] if purge else []
        exposures = self.arrived(self.exposures, "exposed_at", *since)
        if self.exposure_format:
            exposures = [
                row | {"exposed_at": row["exposed_at"].strftime(self.exposure_format(row))}
                for row in exposures
            ]
        self.project.load(
            experiments=self.experiments,
            metrics=self.metrics,
            exposures=[row for row in exposures if row["experiment_id"] != without],
            events=list(map(self.as_written, self.arrived(self.events, "event_at", *since))),
        )
        if self.source_rows:
            wide_shop.load(self.project, self.arrived(self.source_rows, "event_at", *since))

    def run(self, day, command=UP_TO_MOMENTS, **loading):
        self.load(day, **loading)
        self.project.dbt(*command)
        self.last_as_of = self.project.as_of

    def run_release(self, release, day):
        """With an earlier release's dbt package and Python, on rows that it read rightly."""
        self.exposures = random_shop.without_restarts(self.exposures)
        self.load(day)
        project = self.project
        project.use_package(release)
        command = UP_TO_MOMENTS if ENGINE.name == "spark" else ["run"]
        project.environment["PYTHONPATH"] = str(release)
        project.dbt(*command)
        del project.environment["PYTHONPATH"]
        project.use_package(ROOT)
        self.last_as_of = project.as_of

    def expected(self):
        exposures = self.arrived(self.exposures, "exposed_at")
        started = {row["experiment_id"] for row in exposures if row["exposed_at"] >= START}
        experiments = [
            row
            for row in self.experiments
            if row["experiment_id"] in started and row.get("started_at", START) < self.project.as_of
        ]
        inputs = (self.metrics, exposures, self.arrived(self.events + self.source_rows, "event_at"))
        return list(literal_moments.moments(experiments, *inputs, self.project.as_of, ["country"]))

    def check(self, expected=None):
        assert_same_rows(self.project.rows("seqab_moments"), expected or self.expected())

    def check_release(self):
        self.check(list(map(as_released, self.expected())))

    def state(self):
        return {name: Counter(map(repr, self.project.rows(name))) for name in STATE_TABLES}

    def builds(self, kind):
        rows = self.project.rows("seqab_state_ledger", kind=kind)
        return {(row["experiment_id"], row["name"]): row["build_id"] for row in rows}

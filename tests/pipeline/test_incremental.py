"""One project lives through random arrivals and edits, and is always what a full refresh would be.

The tests run in order. Most days purge everything before the look-back, so a run that read further
would be wrong. A full refresh equals the literal recomputation (test_literal.py), so that is the yardstick.
"""

import random
import time
from datetime import timedelta

import pytest

from tests.support import literal_history, literal_moments, random_shop
from tests.support.compare import assert_same_rows
from tests.support.project import ENGINE, Project
from tests.support.random_shop import DAY, EXPERIMENTS, PLAIN_METRICS, RICH_METRICS, START

pytestmark = pytest.mark.portable

CAN_DELETE = ENGINE.name != "spark"
LOOKBACK = 3 * DAY
UP_TO_MOMENTS = ("run", "--select", "+seqab_state_ledger")
DAILY, ENDED, WEEKLY, HOURLY = EXPERIMENTS
RICH = {metric["metric_id"]: metric for metric in RICH_METRICS}


class Shop:
    def __init__(self, folder):
        rng = random.Random(3)
        exposures, events = random_shop.generate(seed=3, units=200)
        # Units that come back once their first exposure has settled, in either arm.
        exposures += [
            row
            | {"arm": rng.choice("ab"), "exposed_at": row["exposed_at"] + rng.uniform(4, 12) * DAY}
            for row in rng.sample(exposures, 200)
        ]
        self.exposures, self.events = (
            [row | {"lateness": rng.choice([0, 0, rng.random()]) * LOOKBACK} for row in rows]
            for rows in (exposures, events)
        )
        self.project = Project(folder, seqab_incremental=True, seqab_segments=["country"])
        self.project.profile.get("server_side_parameters", {}).pop(
            "spark.sql.catalogImplementation", 0
        )
        self.experiments = [DAILY, ENDED, HOURLY]
        self.metrics = [*PLAIN_METRICS, RICH["retained"], RICH["clipped"]]
        self.last_as_of = None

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
        self.project.load(
            experiments=self.experiments,
            metrics=self.metrics,
            exposures=[row for row in exposures if row["experiment_id"] != without],
            events=self.arrived(self.events, "event_at", *since),
        )

    def run(self, day, command=UP_TO_MOMENTS, **loading):
        self.load(day, **loading)
        self.project.dbt(*command)
        self.last_as_of = self.project.as_of

    def expected(self):
        exposures = self.arrived(self.exposures, "exposed_at")
        started = {row["experiment_id"] for row in exposures if row["exposed_at"] >= START}
        experiments = [
            row
            for row in self.experiments
            if row["experiment_id"] in started and row.get("started_at", START) < self.project.as_of
        ]
        inputs = (self.metrics, exposures, self.arrived(self.events, "event_at"))
        return list(literal_moments.moments(experiments, *inputs, self.project.as_of, ["country"]))

    def check(self, expected=None):
        assert_same_rows(self.project.rows("seqab_moments"), expected or self.expected())

    def builds(self, kind):
        rows = self.project.rows("seqab_state_ledger", kind=kind)
        return {(row["experiment_id"], row["name"]): row["build_id"] for row in rows}


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    return Shop(tmp_path_factory.mktemp("incremental"))


def test_the_first_run(shop):
    shop.run(4.6, ["run"])
    shop.check()
    assert {row["format_version"] for row in shop.project.rows("seqab_state_ledger")} == {1}


def test_a_killed_run_leaves_the_results_and_the_next_run_is_right(shop):
    results = shop.project.rows("seqab_results")
    shop.load(8.2)
    process = shop.project.start("run")
    while process.is_alive() and not any(
        "OK created" in line and "seqab_state_steps" in line
        for line in shop.project.log.read_text().splitlines()
    ):
        time.sleep(0.005)
    process.kill()
    process.join()
    assert process.exitcode < 0
    assert {row["batch_id"] for row in shop.project.rows("seqab_state_steps")} == {1, 2}
    assert {row["batch_id"] for row in shop.project.rows("seqab_state_ledger")} == {1}
    assert_same_rows(shop.project.rows("seqab_results"), results)

    # Several days are skipped, too.
    shop.run(9.5, purge=True)
    shop.check()


def test_edits_on_the_same_day_rebuild_only_what_they_touch(shop):
    before = shop.builds("stream")
    shop.experiments = [DAILY | {"alpha": 0.1}, ENDED, WEEKLY, HOURLY]
    shop.metrics = [*shop.metrics[:-1], RICH["clipped"] | {"cap": 90}, RICH["adjusted_basket"]]
    shop.run(9.5)
    shop.check()
    after = shop.builds("stream")
    assert {metric for (name, metric), build in before.items() if after[name, metric] != build} == {
        "clipped"
    }
    if CAN_DELETE:
        stored = {row["build_id"] for row in shop.project.rows("seqab_state_steps")}
        assert stored <= set(after.values())


def test_late_rows_and_second_arms(shop):
    shop.run(12.3, purge=True)
    shop.check()
    assert shop.project.rows("seqab_state_units", is_retraction=True)


def test_an_ended_experiment_freezes(shop):
    shop.run(17.4, purge=True)
    shop.check()
    assert list(shop.builds("archive")) == [("ended", "")]
    assert not CAN_DELETE or not shop.project.rows("seqab_state_units", experiment_id="ended")


def test_a_frozen_experiment_keeps_all_its_tables_with_no_raw_rows(shop):
    shop.run(17.7, ["run"], purge=True)
    expected = shop.expected()
    shop.check(expected)
    history = literal_history.history(shop.experiments, expected)
    assert_same_rows(shop.project.rows("seqab_history"), history)
    exposures = shop.arrived(shop.exposures, "exposed_at")
    units = literal_moments.first_exposures(ENDED, exposures, ())
    health = max(
        shop.project.rows("seqab_health", experiment_id="ended"), key=lambda r: r["look_at"]
    )
    multi_arm = sum(unit["is_multi_arm"] for unit in units)
    assert (health["units"], health["multi_arm_units"]) == (len(units) - multi_arm, multi_arm)
    unconfigured = shop.project.rows("seqab_diagnostics", code="unconfigured_experiment")
    assert unconfigured == []


def test_an_edit_with_the_rows_gone_keeps_the_results_and_warns(shop):
    frozen = [row for row in shop.expected() if row["experiment_id"] == "ended"]
    shop.metrics = [
        metric | {"cap": 40} if "floor" in metric else metric for metric in shop.metrics
    ]
    shop.run(
        17.7, ["run", "--select", "+seqab_state_ledger", "+seqab_diagnostics"], without="ended"
    )
    shop.check(frozen + [row for row in shop.expected() if row["experiment_id"] != "ended"])
    assert shop.project.row("seqab_diagnostics", code="raw_rows_gone")["experiment_id"] == "ended"


def test_a_frozen_experiment_is_rebuilt_while_its_rows_remain(shop):
    shop.metrics = [
        metric | {"cap": 50} if "floor" in metric else metric for metric in shop.metrics
    ]
    shop.run(17.7)
    shop.check()


def test_a_part_of_a_run_is_refused(shop):
    done = shop.project.dbt("run", "--select", "seqab_int_moves+", check=False)
    assert "Run dbt run --select package:seqab" in done.stdout
    shop.check()

"""What happens to inputs and settings in ordinary use, through dbt, each with its right result."""

import shutil

import pytest

from tests.support.project import Project
from tests.support.random_shop import DAY, START
from tests.support.steady_shop import (
    BOUGHT,
    EXPERIMENT,
    REVENUE,
    SteadyShop,
    day_of,
    events_of,
    on_both,
    units_of,
)

pytestmark = pytest.mark.slow

ENDED = EXPERIMENT | {"ended_at": START + 8 * DAY}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """The tests take turns with it, so that dbt parses it once."""
    project = Project(tmp_path_factory.mktemp("hazards"))
    assert SteadyShop(project, through_dbt=True).run(10) == set()
    shutil.copy(project.engine.path, project.folder / "day_10")
    return project


@pytest.fixture
def new_shop(project):
    for path in project.folder.glob("warehouse.duckdb*"):
        path.unlink()
    return SteadyShop(project, through_dbt=True)


@pytest.fixture
def shop(new_shop):
    """After its run on day 10, which settled the first seven days."""
    shutil.copy(new_shop.project.folder / "day_10", new_shop.project.engine.path)
    return new_shop


def latest(shop, column):
    rows = shop.project.rows("seqab_moments", metric_id="bought", look_at=shop.project.as_of)
    return {row[column] for row in rows}


def is_event(row):
    return "event_at" in row


@pytest.mark.parametrize(
    ("hidden", "codes"),
    [
        (is_event, on_both("rows_vanished")),
        (lambda row: not is_event(row), {("rows_vanished", None)}),
    ],
    ids=["events", "exposures"],
)
def test_a_table_is_empty_for_one_run(shop, hidden, codes):
    builds = shop.builds("stream")
    assert shop.run(11, hidden) == codes
    assert shop.run(12) == set()
    shop.check()
    assert (latest(shop, "units"), shop.builds("stream")) == ({600}, builds)
    assert latest(shop, "nonzero_units") == {120}


def test_a_longer_look_back_after_a_purge(shop):
    builds = shop.builds("stream")
    shop.purge(7)
    assert shop.run(11, lookback_days=5) == set()
    shop.check()
    assert shop.builds("stream") == builds


def test_an_earlier_time_after_a_purge(shop):
    state = shop.state()
    shop.purge(5)
    assert shop.run(8) == {("raw_rows_gone", None)}
    assert "the state is left as it is" in shop.log
    assert (shop.state(), shop.measured()) == (state, set())
    assert shop.run(11) == set()
    shop.check()


def test_a_frozen_experiment_gains_a_metric_whose_events_were_partly_purged(new_shop):
    shop = new_shop
    shop.experiments = [ENDED]
    shop.events += events_of(shop.exposures, "signup")
    shop.run(12)
    shop.purge(5, "events")
    shop.metrics = [{"metric_id": "signup"}]
    assert shop.run(13) == {("raw_rows_gone", None)}
    assert shop.measured() == set()
    message = shop.problem("raw_rows_gone")["message"]
    assert 'events named "signup" from 2026-03-02 through 2026-03-06' in message


def test_rows_that_arrive_later_than_the_look_back(shop):
    shop.events += events_of(units_of([4, 5]), every=3)
    assert shop.run(11) == on_both("late_rows")
    shop.check()
    problem = shop.problem("late_rows", "bought")
    assert problem["affected_rows"] == len(events_of(units_of([4, 5]), every=3))
    assert "seqab_lookback_days of 6 would" in problem["message"]


def test_a_backfill_of_old_values(shop):
    for row in shop.events[:80]:
        row["event_value"] *= 2
    assert shop.run(11) == on_both("late_rows")
    shop.check()


def test_an_edit_to_a_metric_after_a_purge(shop):
    shop.purge(5)
    shop.metrics = [BOUGHT, REVENUE | {"cap": 12}]
    assert shop.run(11) == {("raw_rows_gone", "revenue")}
    assert shop.problem("raw_rows_gone", "revenue")["severity"] == "error"
    shop.check(metrics=[BOUGHT])
    shop.metrics = [BOUGHT, REVENUE]
    assert shop.run(12) == set()
    shop.check()


def test_an_experiment_is_left_out_for_one_run_after_a_purge(shop):
    shop.purge(5)
    shop.experiments = [EXPERIMENT | {"experiment_id": "another"}]
    shop.run(11)
    shop.experiments = [EXPERIMENT]
    assert shop.run(12) == set()
    shop.check()
    assert latest(shop, "units") == {600}


def test_the_events_stop_for_a_week_in_which_the_experiment_ends(shop):
    shop.experiments = [EXPERIMENT | {"ended_at": START + 14 * DAY}]
    assert shop.run(18, lambda row: is_event(row) and day_of(row) >= 11) == on_both(
        "events_stop_early"
    )
    assert not shop.builds("archive")
    assert shop.run(19) == on_both("late_rows")
    shop.check()
    assert shop.builds("archive")


def test_bots_are_filtered_out_upstream(shop):
    codes = shop.run(11, lambda row: row["unit_id"] % 10 == 0 and day_of(row) < 7)
    assert codes == {("rows_removed", None), *on_both("rows_removed")}
    assert shop.problem("rows_removed")["affected_rows"] == 70
    assert "--full-refresh" in shop.problem("rows_removed")["message"]
    shop.check()


def test_a_person_is_erased_whom_a_frozen_experiment_never_held(new_shop):
    shop = new_shop
    shop.experiments = [ENDED]
    shop.events += [shop.events[50] | {"unit_id": -1}]
    shop.run(12)
    archives = shop.builds("archive")
    shop.events.pop()
    assert shop.run(13, full_refresh=True) == set()
    shop.check()
    assert shop.builds("archive").keys() == archives.keys()
    assert shop.builds("archive") != archives


def test_a_late_start_counts_the_same_units_in_a_second_run(new_shop):
    shop = new_shop
    shop.experiments = [EXPERIMENT | {"started_at": START + 3 * DAY}]
    # Of the 300 early units, 100 come again soon after the start.
    shop.exposures += [row | {"exposed_at": row["exposed_at"] + 4 * DAY} for row in units_of([0])]
    for day in (10, 11):
        shop.run(day)
        assert shop.problem("late_start")["affected_rows"] == 200

    # This run deletes the stored units.
    shop.experiments[0] |= {"ended_at": START + 9 * DAY}
    shop.run(13)
    assert shop.builds("archive")
    assert shop.problem("late_start")["affected_rows"] == 200


def test_a_run_is_killed_while_it_rebuilds_for_late_rows(shop):
    stored = shop.builds("stream")
    on_time, shop.events = shop.events, shop.events + events_of(units_of([4]), every=3)
    shop.load(11)
    shop.project.kill_a_run_after("seqab_state_steps")
    assert {row["build_id"] for row in shop.project.rows("seqab_state_steps")} > {*stored.values()}

    # With the rows that the rebuild needed gone, only the old state can give this.
    shop.purge(3)
    assert shop.run(12) == on_both("late_rows")
    shop.check(events=on_time)
    assert shop.builds("stream") == stored


def test_a_start_that_is_read_from_the_exposures_outlives_their_purge(tmp_path):
    """As in the project that `seqab init` writes."""
    shop = SteadyShop(Project(tmp_path), through_dbt=True)
    starts = "{{ seqab.first_exposure_days(source('raw', 'exposures')) }}"
    model = f"{{{{ config(materialized='table') }}}} select *, 'a' as control_arm from ({starts})"
    shop.project.write("models/starts.sql", model)
    shop.project.vars["seqab_experiments"] = "starts"
    shop.run(10)
    shop.purge(5)
    assert shop.run(11) == set()
    shop.check()

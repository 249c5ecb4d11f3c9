"""The audit of the exposures from before an experiment's start."""

import pytest

from tests.support.project import Project
from tests.support.random_shop import DAY, START
from tests.support.steady_shop import BOUGHT, EXPERIMENT, SteadyShop, day_of, units_of

pytestmark = pytest.mark.slow

RESTARTED = EXPERIMENT | {"started_at": START + 4 * DAY, "earlier_units": "drop"}


@pytest.fixture
def shop(tmp_path):
    """Every third unit of the first attempt comes back four days later."""
    shop = SteadyShop(Project(tmp_path), days=14)
    shop.exposures += [
        row | {"exposed_at": row["exposed_at"] + 4 * DAY} for row in units_of(range(4))[::3]
    ]
    shop.experiments, shop.metrics = [RESTARTED], [BOUGHT]
    return shop


def exposures_of(day):
    return lambda row: "exposed_at" in row and int(day_of(row)) == day


def stored_earlier(shop):
    rows = shop.project.rows("seqab_state_units", is_earlier=True)
    return {row["unit_number"] for row in rows}


@pytest.mark.parametrize("last_run", [5, 9])
def test_rows_that_vanish_are_missed_and_stop_a_rebuild(shop, last_run):
    shop.run(last_run)
    assert shop.run(10, exposures_of(2)) == {("rows_vanished", None)}
    assert ("raw_rows_gone", None) in shop.run(10, exposures_of(2), full_refresh=True)
    assert shop.run(11) == set()
    shop.check()


def test_a_loss_can_be_accepted(shop):
    shop.run(9)
    shop.exposures = [row for row in shop.exposures if not exposures_of(2)(row)]
    assert shop.run(10, accept_loss=True) == shop.run(11) == set()
    shop.check()


def test_late_rows_are_taken_in(shop):
    shop.run(9, exposures_of(1))
    assert shop.run(10) == {("late_rows", None)}
    shop.check()


@pytest.mark.parametrize(("unit", "codes"), [(201, {("rows_removed", None)}), (3, set())])
def test_a_full_refresh_takes_in_a_removal(shop, unit, codes):
    """On the oldest day it may be the start of a purge, so there is no warning."""
    shop.run(9)
    shop.exposures.remove(next(row for row in shop.exposures if row["unit_id"] == unit))
    assert shop.run(10) == codes
    assert unit in stored_earlier(shop)
    assert shop.run(10, full_refresh=True) == shop.run(11) == set()
    assert unit not in stored_earlier(shop)
    shop.check()


def test_purged_rows_outlast_every_rebuild(shop):
    shop.run(9)
    shop.purge(3, "exposures")
    for settings in ({}, {"accept_loss": True}, {}):
        builds = shop.builds("cohort")
        assert shop.run(10, full_refresh=True, **settings) == set()
        assert shop.builds("cohort") != builds
        shop.check()


def test_a_run_for_an_earlier_time_needs_them_all(shop):
    shop.run(12)
    shop.purge(1.5, "exposures")
    assert shop.run(8) == {("raw_rows_gone", None)}
    assert shop.run(8, full_refresh=True) == {("raw_rows_gone", None)}
    assert shop.run(13) == set()
    shop.check()


def test_retention_may_take_a_few_testers_unnoticed(shop):
    tester = {"experiment_id": "test", "arm": "a", "exposed_at": START - 9 * DAY}
    shop.exposures += [tester | {"unit_id": unit} for unit in (501, 502)]
    shop.run(9)
    shop.purge(-8)
    assert shop.run(10) == set()
    shop.experiments = [RESTARTED | {"look_every": "week"}]
    assert shop.run(11) == set()
    shop.check()


def test_rows_that_were_purged_while_the_experiment_had_dropped_out(shop):
    shop.run(5)
    shop.experiments = [RESTARTED | {"experiment_id": "other"}]
    shop.run(9)
    shop.purge(3, "exposures")
    shop.experiments = [RESTARTED]
    assert shop.run(10) == {("raw_rows_gone", None)}
    assert shop.measured() == set()


@pytest.mark.parametrize(("how", "codes"), [("drop", {("raw_rows_gone", None)}), ("keep", set())])
def test_a_frozen_experiment_is_rebuilt_only_if_it_does_not_need_them(shop, how, codes):
    shop.experiments = [RESTARTED | {"ended_at": START + 8 * DAY, "earlier_units": how}]
    shop.run(12)
    assert shop.builds("archive")
    shop.purge(3, "exposures")
    assert shop.run(13, full_refresh=True) == codes
    shop.check()

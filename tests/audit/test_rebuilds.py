"""Stored numbers give way to numbers from fewer rows only if the user asks."""

import pytest

from tests.support.compare import assert_same_rows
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

ADJUSTED = REVENUE | {"metric_id": "adjusted", "window_hours": 48, "cuped_days": 5}
GONE = {("raw_rows_gone", None)}


@pytest.fixture
def shop(tmp_path):
    shop = SteadyShop(Project(tmp_path))
    shop.events += events_of(shop.exposures, after=-4 * DAY) + events_of(shop.exposures, after=DAY)
    return shop


def on(day):
    return START + day * DAY


def test_edits_to_an_experiment_whose_rows_are_purged(shop):
    shop.run(10)
    builds = shop.builds("stream")
    shop.purge(5)
    for edit in ({"ended_at": on(6)}, {"started_at": on(2)}, {"look_every": "week"}):
        shop.experiments = [EXPERIMENT | edit]
        assert shop.run(11) == GONE
        assert shop.problem("raw_rows_gone")["severity"] == "warning"
        shop.check(experiments=[EXPERIMENT])

    # These touch no settled row.
    shop.experiments = [EXPERIMENT | {"started_at": START, "ended_at": on(9.5)}]
    assert shop.run(12) == set()
    shop.check()
    assert shop.builds("stream") == builds


def test_a_typo_in_a_start_is_built_and_its_mending_brings_the_old_state_back(shop):
    shop.experiments = [EXPERIMENT | {"ended_at": on(12)}]
    shop.run(10)
    shop.purge(5)
    for day in (11, 16):
        right, shop.experiments = shop.experiments, [shop.experiments[0] | {"started_at": on(6)}]
        assert shop.run(day) == set()
        shop.check()
        shop.experiments = right
        assert shop.run(day) == set()
        shop.check()
    assert shop.builds("archive")


def test_a_full_refresh_after_a_purge(shop):
    shop.metrics = [BOUGHT, ADJUSTED]
    shop.run(10)
    shop.purge(7)
    assert shop.run(11, full_refresh=True) == GONE
    assert shop.run(13) == set()
    shop.check()

    remaining = shop.remaining()
    assert shop.run(13, full_refresh=True, accept_loss=True) == set()
    shop.check(**remaining)
    shop.metrics = [BOUGHT, ADJUSTED | {"cap": 20}]
    assert shop.run(14) == set()
    shop.check(**remaining)


def test_accepting_a_loss_for_one_metric_leaves_the_others_theirs(shop):
    shop.run(10)
    shop.purge(1, "events")
    capped = REVENUE | {"cap": 12}
    shop.metrics = [BOUGHT, capped]
    for accepts in (True, False):
        assert shop.run(11, accept_loss=accepts) == set()
        expected = shop.expected(metrics=[BOUGHT])
        expected += shop.expected(metrics=[capped], **shop.remaining())
        assert_same_rows(shop.project.rows("seqab_moments"), expected)
    shop.metrics = [BOUGHT | {"delay_hours": 2}, capped]
    assert shop.run(12) == {("raw_rows_gone", "bought")}


def test_accepting_that_rows_have_vanished(shop):
    shop.run(10)
    shop.events = [row for row in shop.events if int(day_of(row)) not in (4, 8)]
    assert shop.run(11) == on_both("rows_vanished")
    for accepts in (True, False):
        assert shop.run(13, accept_loss=accepts) == set()
        shop.check()


def test_not_even_accepting_a_loss_gives_up_an_archive_for_nothing(shop):
    shop.experiments = [EXPERIMENT | {"ended_at": on(5)}]
    shop.run(10)
    shop.purge(6)
    assert shop.run(50, full_refresh=True, accept_loss=True) == GONE
    assert_same_rows(shop.project.rows("seqab_moments"), shop.expected())


def test_a_parked_metric_follows_what_became_of_its_units(shop):
    shop.metrics = [BOUGHT, ADJUSTED]
    shop.exposures += [row | {"arm": "b", "exposed_at": on(10.5)} for row in units_of([1, 8])[::20]]
    shop.run(10)
    shop.metrics = [BOUGHT]
    for day in (12, 15, 17):
        shop.run(day)
    shop.purge(7)
    shop.metrics = [BOUGHT, ADJUSTED]
    for day in (18, 19):
        assert shop.run(day) == set()
        shop.check()


def test_a_parked_metric_whose_later_rows_are_purged_has_an_error_until_they_are_back(shop):
    shop.run(10)
    shop.metrics = [BOUGHT]
    shop.run(15)
    shop.purge(9)
    shop.metrics = [BOUGHT, REVENUE]
    assert (shop.run(16), shop.measured()) == ({("raw_rows_gone", "revenue")}, {"bought"})
    shop.purge(7)
    assert shop.run(17) == set()
    shop.check()


@pytest.mark.parametrize("last_run", [{"day": 41}, {"day": 12, "full_refresh": True}])
def test_parked_state_goes_after_30_days_or_with_a_full_refresh(shop, last_run):
    shop.run(10)
    build = shop.builds("stream")["test", "revenue"]
    shop.metrics = [BOUGHT]
    shop.run(11)
    shop.run(min(last_run["day"], 40.9))
    assert shop.project.rows("seqab_state_steps", build_id=build)
    shop.run(**last_run)
    assert not shop.project.rows("seqab_state_steps", build_id=build)


def test_an_experiment_does_not_freeze_without_a_metric_that_has_a_typo(shop):
    shop.experiments = [EXPERIMENT | {"ended_at": on(9)}]
    shop.run(10)
    shop.purge(5)
    for typo in ({"aggregation": "summ"}, {"event_name": "ordr"}):
        shop.metrics = [BOUGHT, REVENUE | typo]
        shop.run(14)
        assert not shop.builds("archive")
    shop.metrics = [BOUGHT, REVENUE]
    assert shop.run(15) == set()
    shop.check()
    assert shop.builds("archive")


def test_a_new_experiment_takes_purged_cuped_days_from_the_state(shop):
    shop.metrics = [ADJUSTED]
    shop.exposures += units_of([8, 19], "next")
    shop.run(10)
    shop.purge(7)
    shop.experiments = [EXPERIMENT, EXPERIMENT | {"experiment_id": "next"}]
    for day in (11, 14):
        assert shop.run(day) == set()
        shop.check()


def test_new_segments_after_a_purge_are_an_error_that_loses_nothing(shop):
    shop.exposures = [row | {"country": "fr"} for row in shop.exposures]
    shop.run(10)
    shop.purge(5)
    assert (shop.run(11, full_refresh=True, segments=["country"]), shop.measured()) == (GONE, set())
    assert shop.run(12) == set()
    shop.check()


def test_an_earlier_time_shows_no_later_look_and_a_full_refresh_moves_the_state_back(shop):
    shop.experiments = [EXPERIMENT | {"ended_at": on(12)}]
    shop.run(400)
    state = shop.state()
    assert shop.run(8.5) == set()
    shop.check()

    shop.purge(3)
    for full_refresh in (False, True):
        assert shop.run(8.5, full_refresh=full_refresh) == GONE
        whole_looks = [row for row in shop.expected() if not row["is_partial"]]
        assert_same_rows(shop.project.rows("seqab_moments"), whole_looks)
    assert shop.state() == state

    shop.purge(-99)
    shop.run(8.5, full_refresh=True)
    shop.purge(5)
    assert shop.run(10) == set()
    shop.check()


def test_an_erased_person_leaves_every_table_of_the_state(shop):
    shop.metrics = [BOUGHT, ADJUSTED]
    shop.run(10)

    def tables():
        holding = ("seqab_state_units", "seqab_state_steps", "seqab_state_events")
        return [name for name in holding if shop.project.rows(name, unit_number=410)]

    assert len(tables()) == 3
    shop.exposures, shop.events = (
        [row for row in rows if row["unit_id"] != 410] for rows in (shop.exposures, shop.events)
    )
    assert {code for code, _ in shop.run(10)} == {"rows_removed"}
    assert (shop.run(10, full_refresh=True), tables()) == (set(), [])
    assert shop.run(12) == set()
    shop.check()
